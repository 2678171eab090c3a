name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  # Runs the checks, and builds and smoke-tests each of the four archives on its own platform.
  build:
    uses: ./.github/workflows/ci.yml

  publish:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
      id-token: write
    env:
      GH_TOKEN: ${{ github.token }}
      BRANCH: ${{ github.event.repository.default_branch }}
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
      - uses: denoland/setup-deno@v2
        with:
          deno-version-file: .dvmrc
      - uses: actions/download-artifact@v8
        with:
          path: dist
          merge-multiple: true
      - run: deno task wheel
      - run: deno task release:prepare "$GITHUB_REPOSITORY" "$GITHUB_REF_NAME"
      - run: deno publish
      - run: gh release create "$GITHUB_REF_NAME" dist/*.tar.gz dist/*.whl dist/SHA256SUMS --verify-tag --notes-file dist/NOTES.md
      - run: scripts/release/push_formula.sh dist/s3peek.rb "$BRANCH" "$GITHUB_REF_NAME"
