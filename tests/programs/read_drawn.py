"""Reads what scan drew with regions or shapely, and prints where it disagrees with astropy or PROJ, as JSON."""

import json
import sys

import shapely
from astropy.io import fits
from astropy.wcs import WCS
from regions import Regions

path, known = sys.argv[1:]
checked, wrong = 0, []
if path.endswith(".reg"):
    for region in Regions.read(path, format="ds9"):
        name, hdu = region.meta["text"].rstrip("]").split("[")
        wcs = WCS(fits.getheader(f"{known}/{name}", int(hdu)))
        width, height = wcs.pixel_shape
        xs, ys = [-0.5, -0.5, width - 0.5, width - 0.5], [-0.5, height - 0.5, height - 0.5, -0.5]
        checked += 1
        if wcs.pixel_to_world(xs, ys).separation(region.vertices).arcsec.max() > 0.05:
            wrong.append(f"{name}[{hdu}]: its corners")
        places = wcs.pixel_to_world([width / 2, -2], [height / 2, height / 2])
        if region.contains(places, wcs).tolist() != [True, False]:
            wrong.append(f"{name}[{hdu}]: its inside")
else:
    answers = json.load(open(known))
    for feature in json.load(open(path))["features"]:
        name = feature["properties"]["s3_uri"].removeprefix("s3://b/")
        outline = shapely.geometry.shape(feature["geometry"])
        if not (outline.is_valid and shapely.box(-180, -90, 180, 90).covers(outline)):
            wrong.append(f"{name}: {shapely.is_valid_reason(outline)}")
        if any(part.area and not part.exterior.is_ccw for part in shapely.get_parts(outline)):
            wrong.append(f"{name}: its winding")
        for side in ("inside", "outside"):
            for point in answers.get(name, {}).get(side, []):
                checked += 1
                if outline.intersects(shapely.Point(point)) != (side == "inside"):
                    wrong.append(f"{name}: {point} should be {side}")
print(json.dumps({"checked": checked, "wrong": wrong}))
