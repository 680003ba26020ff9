"""Prints, as JSON, what GDAL reads in each file named on the command line."""
import hashlib
import json
import sys

from osgeo import gdal

gdal.UseExceptions()
gdal.SetConfigOption("GDAL_PAM_ENABLED", "NO")
gdal.PushErrorHandler("CPLQuietErrorHandler")


def describe(path):
    try:
        dataset = gdal.Open(path)
        digest = hashlib.sha256(dataset.ReadAsArray().astype("<u4").tobytes()).hexdigest()
        return {"digest": digest, "info": gdal.Info(dataset, format="json", extraMDDomains=["EXIF"])}
    except (RuntimeError, AttributeError) as error:
        return {"error": str(error)}


json.dump([describe(path) for path in sys.argv[1:]], sys.stdout)
