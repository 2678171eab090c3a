"""Writes a table as pandas does, whose footer also holds two schemas: write_parquet.py FILE COLUMNS."""

import sys

import numpy as np
import pandas as pd

names = [f"flux_band_{index}" for index in range(int(sys.argv[2]))]
values = np.random.default_rng(1).random((4, len(names)))
pd.DataFrame(values, columns=names).to_parquet(sys.argv[1])
