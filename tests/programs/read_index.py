"""Prints what each library makes of an index, as JSON. A warning is an error."""

import json
import sys
import warnings

import geopandas
import pandas
import pyarrow.parquet
from astropy.table import QTable

warnings.simplefilter("error")
path, uri = sys.argv[1:]


def science(frame):
    return frame[(frame["s3_uri"] == uri) & (frame["hdu_index"] == 1)]


arrow = pyarrow.parquet.read_table(path)
frame = pandas.read_parquet(path)
geo = geopandas.read_parquet(path)
table = QTable.read(path)
row, quantities = science(frame).iloc[0], science(table)[0]
print(json.dumps({
    "rows": [arrow.num_rows, len(frame), len(geo), len(table)],
    "arrow": {
        name: [str(arrow.schema.field(name).type), arrow.schema.field(name).metadata.get(b"unit", b"").decode()]
        for name in ["s_ra", "start_datetime", "EXPTIME", "MIXED", "HUGE", "EXTEND"]
    },
    "pandas": [row.filter_name, row.t_exptime, row.start_datetime.isoformat(), row.DETECTOR],
    "mixed": sorted(frame.MIXED.dropna()),
    "huge": arrow["HUGE"].drop_null().to_pylist()[0] - 2**53,
    "geopandas": [geo.geometry.name, geo.crs.to_string(), len(geo.cx[14.9:15.2, 45.0:45.3].query("start_datetime.dt.month == 3"))],
    "astropy": [quantities["t_exptime"].to_value("ms"), round(quantities["s_dec"].to_value("arcmin"), 2)],
}))
