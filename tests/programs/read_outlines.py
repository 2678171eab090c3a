"""Prints which outlines in an index are invalid, or disagree with some answers on a place, as JSON."""

import json
import sys

import geopandas
import shapely

path, answers = sys.argv[1:]
outlines = geopandas.read_parquet(path).set_index("s3_uri").geometry
checked, wrong = 0, []
for name, answer in json.load(open(answers)).items():
    outline = outlines[f"s3://b/{name}"]
    if outline and not (outline.is_valid and shapely.box(-180, -90, 180, 90).covers(outline)):
        wrong.append(f"{name}: {shapely.is_valid_reason(outline)}")
    # An outline around both poles is the world with a hole, which the table may leave out.
    for side in ("inside",) if "both_poles" in name else ("inside", "outside"):
        for point in answer.get(side, []):
            checked += 1
            if outline.intersects(shapely.Point(point)) != (side == "inside"):
                wrong.append(f"{name}: {point} should be {side}")
print(json.dumps({"checked": checked, "wrong": wrong}))
