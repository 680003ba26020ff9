"""For each source and restored TIFF named on the command line, prints what GDAL and tifffile find changed."""
import json
import logging
import sys

import tifffile
from osgeo import gdal
from osgeo_utils.samples.validate_cloud_optimized_geotiff import validate

logging.disable()
gdal.SetConfigOption("GDAL_PAM_ENABLED", "NO")
gdal.PushErrorHandler("CPLQuietErrorHandler")
LISTS = (273, 279, 324, 325)


def samples(path, offset):
    dataset = gdal.Open(f"GTIFF_RAW:GTIFF_DIR:off:{offset}:{path}")
    return dataset and dataset.ReadRaster()


def tags(page):
    """Lists count only by which of their items are 0, and SubIFDs by their number."""
    def value(tag):
        if tag.code in LISTS:
            return [each == 0 for each in tag.value]
        try:
            content = tag.value
        except IndexError:
            return "points to no directory"
        if hasattr(content, "tobytes"):
            return content.tobytes()
        return len(content) if tag.code == 330 else repr(content)

    return {tag.code: value(tag) for tag in page.tags}


def pages(path):
    with tifffile.TiffFile(path, is_lsm=False, is_scanimage=False) as file:
        found = [each for page in file.pages for each in [page, *(page.pages or [])]]
        return [(tags(page), samples(path, page.offset)) for page in found]


def is_cog(path):
    """The validator alone would pass any small file."""
    with open(path, "rb") as file:
        says_so = b"LAYOUT=IFDS_BEFORE_DATA" in file.read(200)
    dataset = gdal.Open(path)
    has_overviews = dataset is not None and dataset.GetRasterBand(1).GetOverviewCount() > 0
    return (says_so or has_overviews) and not validate(path, full_check=True)[1]


def compare(source, restored):
    before, after = pages(source), pages(restored)
    pairs = list(zip(before, after))
    return {
        "pages": [len(before), len(after)],
        "changedTags": sorted({code for (a, _), (b, _) in pairs for code in {*a, *b} if a.get(code) != b.get(code)}),
        "sameSamples": all(a == b for (_, a), (_, b) in pairs) and before[0][1] is not None,
        "cog": [is_cog(source), is_cog(restored)],
    }


json.dump([compare(*pair) for pair in zip(sys.argv[1::2], sys.argv[2::2])], sys.stdout)
