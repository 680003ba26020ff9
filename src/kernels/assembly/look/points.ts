// A sample of places with their neighbours, from which the encoder guesses what each coder would achieve.

export const MAX_POINTS = 4096;

/** The words of a point. EARLIER is the step from the west in the band before. */
export const OWN = 0;
export const PLACE = 4;
export const WEST = 8;
export const NORTH = 12;
export const NORTH_WEST = 16;
export const NORTH_EAST = 20;
export const SAME_PHASE = 24;
export const EARLIER = 28;
export const POINT_BYTES = 32;

/** Four words come first: the counts of points and of flat places, the bits that changed, and the least value. */
export const HEAD_BYTES = 16;

function levelAt(samples: usize, index: i32, size: i32, bias: u32): u32 {
  return (load<u32>(samples + index * size) + bias) & (u32.MAX_VALUE >> (32 - 8 * size));
}

function isValid(valid: usize, index: i32): bool {
  return valid === 0 || load<u8>(valid + index) !== 0;
}

/**
 * Visits places that are spread evenly over the rows and the columns. One amid equal samples costs next
 * to nothing, so it only gets OWN and PLACE, in a list after the points'.
 */
export function gatherPoints(
  samples: usize,
  size: i32,
  bias: u32,
  valid: usize,
  width: i32,
  height: i32,
  bands: i32,
  visits: i32,
  out: usize,
): void {
  const area = width * height;
  const rowsPerVisit = <f64>(height * bands) / visits;
  let count = 0;
  let flats = 0;
  let changed: u32 = 0;
  let least = u32.MAX_VALUE;
  for (let visit = 0; visit < visits && count < MAX_POINTS; visit++) {
    const row = <i32>((<f64>visit + <f64>((<u32>visit * 0x6a09e667) >> 16) / 65536) * rowsPerVisit);
    const x = <i32>((<u64>(<u32>visit * 0x9e3779b1) * width) >> 32);
    const y = bands > 1 ? row % height : row;
    const at = row * width + x;
    // At an edge, or beside a sample that is not valid, one neighbour stands in for another.
    const hasWest = x > 0 && isValid(valid, at - 1);
    const hasNorth = y > 0 && isValid(valid, at - width);
    if (!isValid(valid, at) || !(hasWest || hasNorth)) continue;
    const westAt = hasWest ? at - 1 : at - width;
    const northAt = hasNorth ? at - width : westAt;
    const side = <i32>(
      (hasWest && hasNorth && x + 1 < width && isValid(valid, northAt - 1) && isValid(valid, northAt + 1))
    );
    const own = levelAt(samples, at, size, bias);
    const west = levelAt(samples, westAt, size, bias);
    const north = levelAt(samples, northAt, size, bias);
    const northWest = levelAt(samples, northAt - side, size, bias);
    const northEast = levelAt(samples, northAt + side, size, bias);
    const differs = (own ^ west) | (own ^ north) | (own ^ northWest) | (own ^ northEast);
    const point =
      out +
      HEAD_BYTES +
      (differs === 0 ? MAX_POINTS * POINT_BYTES + 8 * (flats++ % MAX_POINTS) : POINT_BYTES * count++);
    store<u32>(point, own, OWN);
    store<i32>(point, at, PLACE);
    if (differs === 0) continue;
    changed |= differs;
    least = min(least, own);
    const twoWest = levelAt(samples, x > 1 && isValid(valid, at - 2) ? at - 2 : westAt, size, bias);
    const twoNorth = levelAt(
      samples,
      y > 1 && isValid(valid, at - 2 * width) ? at - 2 * width : northAt,
      size,
      bias,
    );
    const back = row > y && isValid(valid, at - area) && isValid(valid, westAt - area);
    store<u32>(point, west, WEST);
    store<u32>(point, north, NORTH);
    store<u32>(point, northWest, NORTH_WEST);
    store<u32>(point, northEast, NORTH_EAST);
    store<u32>(point, twoWest + (<i32>(twoNorth - twoWest) >> 1), SAME_PHASE);
    store<u32>(
      point,
      back ? levelAt(samples, at - area, size, bias) - levelAt(samples, westAt - area, size, bias) : 0,
      EARLIER,
    );
  }
  v128.store(out, i32x4(count, flats, changed, least));
}
