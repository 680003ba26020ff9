// What the byte coder has read before a file's first piece. The headers are made up. Every byte is part of the format.

/** Labels of PDS3, ISIS, VICAR and PDS4, and the headers of NumPy, ENVI and other TIFF writers. */
const LABELS = `PDS_VERSION_ID = PDS3\r
RECORD_TYPE = FIXED_LENGTH\r
RECORD_BYTES = 1024\r
FILE_RECORDS = 1030\r
LABEL_RECORDS = 6\r
^IMAGE = 7\r
DATA_SET_ID = "EDR-V1.0"\r
PRODUCT_CREATION_TIME = 2009-03-14T12:45:07\r
INSTRUMENT_HOST_NAME = "MARS RECONNAISSANCE ORBITER"\r
MISSION_PHASE_NAME = "N/A"\r
TARGET_NAME = MOON\r
SPACECRAFT_CLOCK_START_COUNT = "UNK"\r
EXPOSURE_DURATION = 2.5 <MS>\r
OBJECT = IMAGE\r
  LINES = 1024\r
  LINE_SAMPLES = 1024\r
  SAMPLE_TYPE = MSB_UNSIGNED_INTEGER\r
  SAMPLE_BITS = 8\r
END_OBJECT = IMAGE\r
END\r
Object = IsisCube
  Object = Core
    StartByte   = 65537
    Format      = Tile
    TileSamples = 128
    TileLines   = 128

    Group = Dimensions
      Samples = 640
      Lines   = 480
      Bands   = 1
    End_Group

    Group = Pixels
      Type       = Real
      ByteOrder  = Lsb
      Base       = 0.0
      Multiplier = 1.0
    End_Group
  End_Object

  Group = Mapping
    ProjectionName     = Equirectangular
    CenterLongitude    = 180.0 <degrees>
    EquatorialRadius   = 1737400.0 <meters>
    LatitudeType       = Planetocentric
  End_Group
End_Object

Object = Label
  Bytes = 65536
End_Object
End
LBLSIZE=2048  FORMAT='HALF'  TYPE='IMAGE'  BUFSIZ=20480  DIM=3  EOL=0  RECSIZE=1024  ORG='BSQ'  NL=512  NS=512  NB=1  N1=512  N2=512  N3=1  N4=0  NBB=0  NLB=0  HOST='X86-LINUX'  INTFMT='LOW'  REALFMT='RIEEE'  BLTYPE=''  TASK='COPY'  USER=''  DAT_TIM='Mon Jan
<?xml version="1.0" encoding="UTF-8"?>
<Product_Observational xmlns="http://pds.nasa.gov/pds4/pds/v1" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <File_Area_Observational>
    <Axis_Array>
      <axis_name>Line</axis_name>
      <elements>
\x93NUMPY\x01\0v\0{'descr': '<f8', 'fortran_order': False, 'shape': (100, 100), }
ENVI
description = {
  File Imported into ENVI.}
samples = 400
lines   = 300
bands   = 3
header offset = 0
file type = ENVI Standard
data type = 12
interleave = bsq
sensor type = Unknown
byte order = 0
map info = {UTM, 1, 1, 500000, 4200000, 30, 30, 33, North, WGS-84, units=Meters}
coordinate system string = {PROJCS["WGS_1984_UTM_Zone_33N",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["Central_Meridian",15.0]}
wavelength units = Nanometers
band names = {
Band 1,
Band 2}
ImageJ=1.53
images=2
GDAL_STRUCTURAL_METADATA_SIZE=000140 bytes
LAYOUT=IFDS_BEFORE_DATA
BLOCK_ORDER=ROW_MAJOR
BLOCK_LEADER=SIZE_AS_UINT4
BLOCK_TRAILER=LAST_4_BYTES_REPEATED
KNOWN_INCOMPATIBLE_EDITION=NO
 <GDALMetadata>
  <Item name="OVR_RESAMPLING_ALG">NEAREST</Item>
  <Item name="DESCRIPTION" sample="0" role="description">Band</Item>
  <Item name="STATISTICS_MAXIMUM" sample="0">255</Item>
  <Item name="STATISTICS_MEAN" sample="0">93.71846</Item>
  <Item name="STATISTICS_MINIMUM" sample="0">0</Item>
  <Item name="STATISTICS_STDDEV" sample="0">28.5</Item>
</GDALMetadata>
\0-9999\0-3.4028234663852886e+38\0WGS 84 / UTM zone 33N|WGS 84|\0`;

/** FITS cards: a keyword, a value and a comment with bars between, or else plain text. */
const CARDS = `XTENSION|'BINTABLE'|binary table extension
NAXIS1|24|width of table in bytes
NAXIS2|96|number of rows in table
PCOUNT|0|size of special data area
GCOUNT|1|one data group (required keyword)
TFIELDS|2|number of fields in each row
TTYPE1|'TIME    '|label for field   1
TFORM1|'1E      '|data format of field: 4-byte REAL
TUNIT1|'s       '|physical unit of field
XTENSION|'IMAGE   '|Image extension
BITPIX|-32|array data type
NAXIS|2|number of array dimensions
PCOUNT|0|number of parameters
GCOUNT|1|number of groups
EXTNAME|'SCI     '|extension name
SIMPLE|T|conforms to FITS standard
BITPIX|8
NAXIS|0
END
SIMPLE|T|file does conform to FITS standard
BITPIX|16|number of bits per data pixel
NAXIS|2|number of data axes
NAXIS1|1024|length of data axis 1
NAXIS2|1024|length of data axis 2
EXTEND|T|FITS dataset may contain extensions
COMMENT   FITS (Flexible Image Transport System) format is defined in 'Astronomy
COMMENT   and Astrophysics', volume 376, page 359; bibcode: 2001A&A...376..359H
BZERO|32768|offset data range to that of unsigned short
BSCALE|1|default scaling factor
BUNIT|'ADU     '|Units of the pixel values
ORIGIN|'Observatory'
DATE|'2016-08-21T04:37:52'|file creation date (YYYY-MM-DDThh:mm:ss UT)
DATE-OBS|'2016-08-20T23:19:48.650'|UTC start time of the observation
MJD-OBS|57620.97209|Modified Julian Date
TELESCOP|'        '|Telescope name
INSTRUME|'CAMERA  '|Instrument used to acquire the image
OBJECT|'NGC 253 '|Name of the target
FILTER|'R       '|Filter wheel position
EXPTIME|30.0|[s] Exposure time in seconds
CCD-TEMP|-20.0|Detector temperature
AIRMASS|1.184
RADESYS|'ICRS    '|Equatorial coordinate system
EQUINOX|2000.0|Equinox of coordinates
CTYPE1|'RA---TAN'|Right ascension, gnomonic projection
CTYPE2|'DEC--TAN'|Declination
CRVAL1|11.8879316|[deg] Coordinate value at reference point
CRVAL2|-25.2882749|[deg] Coordinate value at reference point
CRPIX1|512.5|Reference pixel
CRPIX2|512.5|Reference pixel
CDELT1|-0.000277777777778|degrees per pixel
CD1_1|1.000000000000E-04|Transformation matrix element
CUNIT1|'deg     '
DATAMIN|0.000000E+00|Minimum value
DATAMAX|6.553500E+04|Maximum value
CHECKSUM|'        '|HDU checksum updated
HISTORY Processed with software version
END
`;

/** Two TIFF directories and the GeoTIFF keys, as 16-bit numbers. An entry is a tag, a type, a count and a value. */
const TIFF_ENTRIES = `254 4 1 1,256 3 1 256,257 3 1 256,258 3 3 230,259 3 1 8,262 3 1 2,270 2 24 246,274 3 1 1,277 3 1 3,282 5 1 270,283 5 1 278,284 3 1 1,296 3 1 1,305 2 12 286,317 3 1 2,322 3 1 256,323 3 1 256,324 4 4 314,325 4 4 298,339 3 3 236,\
256 3 1 512,257 3 1 512,258 3 1 16,259 3 1 1,262 3 1 1,273 4 64 486,277 3 1 1,278 3 1 8,279 4 64 230,284 3 1 1,339 3 1 1,33550 12 3 742,33922 12 6 766,34735 3 32 814,34736 12 2 878,34737 2 30 894,42112 2 92 924,42113 2 2 48`;
const GEO_KEYS = `1 1 0 7 1024 0 1 2 1025 0 1 1 2048 0 1 4326 2049 34737 7 0 2054 0 1 9102 2057 34736 1 1 2059 34736 1 0 \
28040 38516 42013 16498 0 16384 21670 16728 0 0 0 16446 0 0 0 16446 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 \
1 1 0 7 1024 0 1 1 1025 0 1 1 1026 34737 22 0 2049 34737 7 22 2054 0 1 9102 3072 0 1 32633 3076 0 1 9001`;

function card(line: string): string {
  const [keyword, value, comment] = line.split('|');
  if (value === undefined) return keyword.padEnd(80);
  const field = value[0] === "'" ? value.padEnd(20) : value.padStart(20);
  return `${keyword.padEnd(8)}= ${field}${comment ? ` / ${comment}` : ''}`.padEnd(80);
}

function shorts(numbers: string): string {
  return numbers.replace(/(\d+) ?/g, (_, value) => String.fromCharCode(value & 255, value >> 8));
}

export function primer(): Uint8Array {
  const entries = TIFF_ENTRIES.split(',').map((entry) => shorts(entry.replace(/(\d+) (\d+)$/, '$1 0 $2 0')));
  const cards = CARDS.split('\n').map(card);
  const text = `${LABELS}${cards.join('')}II*\0\b\0\0\0\x12\0${entries.join('')}${shorts(GEO_KEYS)}`;
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}
