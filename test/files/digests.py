"""Prints, for each file, the SHA-256 of each image's little-endian samples, as astropy or GDAL reads them."""
import hashlib
import json
import sys
import warnings

import numpy
from astropy.io import fits
from osgeo import gdal

warnings.simplefilter("ignore")
gdal.UseExceptions()


def stored(unit):
    """The samples unscaled, but for the two sign conventions."""
    bits, zero = unit.header["BITPIX"], unit.header.get("BZERO", 0)
    if bits < 0:
        return unit.data
    flipped = unit.header.get("BSCALE", 1) == 1 and zero == (-128 if bits == 8 else 2 ** (bits - 1))
    return (unit.data.astype("i8") + (int(zero) if flipped and bits < 64 else 0)).astype(f"u{min(bits, 32) // 8}")


def images(path, kind):
    if not kind.startswith("fits"):
        return [gdal.Open(path).ReadAsArray()]
    units = fits.open(path, do_not_scale_image_data=True, disable_image_compression=True, ignore_missing_end=True)
    arrays = [stored(unit) for unit in units if type(unit) in (fits.PrimaryHDU, fits.ImageHDU) and unit.size]
    return sorted(arrays, key=lambda array: array.dtype.kind == "f")


def digest(array):
    return hashlib.sha256(numpy.ascontiguousarray(array, array.dtype.newbyteorder("<"))).hexdigest()


print(json.dumps([[digest(array) for array in images(*file)] for file in json.loads(sys.argv[1])]))
