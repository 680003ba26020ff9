"""Has GDAL and NumPy write synthetic files into a folder. Prints, as JSON, what each holds, bands first."""
import hashlib
import json
import os
import sys

import numpy as np
from osgeo import gdal, gdal_array

gdal.UseExceptions()
gdal.SetConfigOption("GDAL_PAM_ENABLED", "NO")
gdal.PushErrorHandler("CPLQuietErrorHandler")
os.chdir(sys.argv[1])
random = np.random.default_rng(1)
files = {}


def values(dtype, shape):
    return (random.random(shape) * 250 - (100 if np.dtype(dtype).kind in "if" else 0)).astype(dtype)


def record(name, bands, **more):
    dtype = bands.dtype.newbyteorder("<")
    if dtype.kind != "f" and dtype.itemsize == 8:
        dtype = np.dtype(dtype.kind + "4")
    files[name] = {"shape": bands.shape, "digest": hashlib.sha256(bands.astype(dtype).tobytes()).hexdigest(), **more}


def by_gdal(driver, extension, dtypes, *option_sets):
    for dtype in dtypes.split():
        for index, options in enumerate(option_sets):
            name = f"{extension}-{dtype}-{index}.{extension}"
            source = gdal_array.OpenArray(values(dtype, (3, 21, 34)))
            gdal.GetDriverByName(driver).CreateCopy(name, source, options=options.split())
            dataset = gdal.Open(name)
            record(name, dataset.ReadAsArray(), noData=dataset.GetRasterBand(1).GetNoDataValue())


by_gdal("ISIS3", "cub", "u1 i2 u2 f4", "", "TILED=YES BLOCKXSIZE=16 BLOCKYSIZE=8")
by_gdal("ISIS3", "lbl", "i2", "DATA_LOCATION=EXTERNAL", "DATA_LOCATION=EXTERNAL TILED=YES")
by_gdal("VICAR", "vic", "u1 i2 i4 f4 f8", "")
by_gdal("PDS4", "xml", "u1 i2 u2 i4 u4 f4 f8", "INTERLEAVE=BSQ", "INTERLEAVE=BIL", "INTERLEAVE=BIP")

for dtype in "? u1 i1 <u2 >i2 >u4 <i4 <i8 >i8 >u8 >f4 <f8 >f8".split():
    for order in "CF":
        array = np.asarray(values(dtype, (3, 21, 34)), order=order)
        np.save(f"npy-{len(files)}", array)
        record(f"npy-{len(files)}.npy", array)

AS_BANDS = {
    (): lambda a: a.reshape(1, 1, 1),
    (50,): lambda a: a.reshape(1, 1, 50),
    (21, 34): lambda a: a[None],
    (21, 34, 3): lambda a: a.transpose(2, 0, 1),
    (5, 21, 34, 1): lambda a: a[..., 0],
    (2, 3, 21, 34): lambda a: a.reshape(6, 21, 34, order="A"),
}
for index, (shape, as_bands) in enumerate(AS_BANDS.items()):
    for order in "CF":
        array = np.asarray(values("i2", shape), order=order)
        with open(name := f"axes-{index}-{order}.npy", "wb") as file:
            np.lib.format.write_array(file, array, version=(1 + index % 3, 0))
        record(name, as_bands(array))
np.save("pictures", array := values("u1", (2, 21, 34, 3)))
record("pictures.npy", array.reshape(42, 34, 3).transpose(2, 0, 1))

json.dump(files, sys.stdout)
