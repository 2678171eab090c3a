#!/usr/bin/env bash
# Commits a generated formula to the branch that Homebrew taps: push_formula.sh FILE BRANCH TAG
set -euo pipefail
file=$1 branch=$2 tag=$3

ruby -c "$file"
git fetch -q origin "$branch"
git checkout -q --detach FETCH_HEAD
mkdir -p Formula
cp "$file" Formula/s3peek.rb
git add Formula/s3peek.rb
git -c user.name="github-actions[bot]" -c user.email="github-actions[bot]@users.noreply.github.com" \
  commit -q -m "Update the formula to $tag"
git push -q origin "HEAD:refs/heads/$branch"
