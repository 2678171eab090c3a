"""Checks with astropy what `s3peek cat FILE[N]` and `s3peek peek -o cards` give, and prints the HDUs that it compared."""

import gzip
import io
import json
import shutil
import subprocess
import warnings

import numpy as np
from astropy.io import fits

RANDOM = np.random.default_rng(1)


def write_files():
    pixels = RANDOM.normal(1000, 30, (70, 90)).astype("f4")
    primary = fits.PrimaryHDU(pixels)
    primary.header["TITLE"] = "A title that is too long for one card. " * 3
    primary.header["HIERARCH ESO DET GAIN"] = 1.75
    ragged = fits.Column("SPECTRUM", "PJ()", array=np.array([np.arange(3), np.arange(900)], object))
    hdus = [
        primary,
        fits.ImageHDU(pixels * 2, name="SCI"),
        fits.ImageHDU(pixels.astype("u2"), name="UNSIGNED"),
        fits.CompImageHDU(pixels.astype("i4"), name="RICE"),
        fits.CompImageHDU(pixels, name="DITHERED", quantize_method=1, dither_seed=7),
        fits.BinTableHDU.from_columns([ragged], name="HEAP"),
        fits.TableHDU.from_columns([fits.Column("ID", "I5", array=[1, 2])], name="TEXT"),
        fits.ImageHDU(name="EMPTY"),
    ]
    fits.HDUList(hdus).writeto("plain.fits", checksum=True)
    with open("plain.fits", "rb") as plain, gzip.open("small.fits.gz", "wb") as small:
        shutil.copyfileobj(plain, small)


def s3peek(*args):
    return subprocess.run(["s3peek", *args], check=True, capture_output=True).stdout


def values(hdu):
    if hdu.data is None:
        return None
    return [row.tolist() for row in (hdu.data if hdu.is_image else hdu.data.field(0))]


def check(name, index, original):
    with fits.open(io.BytesIO(s3peek("cat", f"{name}[{index}]")), checksum=True) as copy:
        copy.verify("exception")
        assert len(copy) == (2 if index else 1)
        assert type(copy[-1]) is type(original)
        assert values(copy[-1]) == values(original)
        assert copy[0].header["ESO DET GAIN"] == 1.75
    text = s3peek("peek", f"{name}[{index}]", "-o", "cards").decode()
    with fits.open(name, disable_image_compression=True) as stored:
        assert fits.Header.fromstring(text, sep="\n") == stored[index].header
    return original.name


write_files()
# A checksum that does not hold is only a warning to astropy.
warnings.simplefilter("error")
with fits.open("plain.fits") as originals:
    names = ["plain.fits", "small.fits.gz"]
    print(json.dumps([[check(name, *each) for each in enumerate(originals)] for name in names]))
