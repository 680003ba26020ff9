// docs/rlt-format.md, "Wavelet". JavaScript's >> wraps its operand to 32 bits, as the page asks.

function invertLine(low, high) {
  const n = low.length;
  const even = low.map((value, j) => value + ((2 - high[Math.max(j - 1, 0)] - high[j]) >> 2));
  const e = (j) => (n === 1 ? even[0] : even[j < 0 ? -j : j < n ? j : 2 * n - 1 - j]);
  const line = new Int32Array(2 * n);
  for (let j = 0; j < n; j++) {
    const near = e(j) + e(j + 1);
    const far = e(j - 1) + e(j + 2);
    line[2 * j] = even[j];
    line[2 * j + 1] = high[j] + ((near + ((near - far + 8) >> 3)) >> 1);
  }
  return line;
}

/** Inverts every column of `low` over `high`. The result is transposed, so a second call does the rows. */
function invertColumns(low, high) {
  const { width, height } = low;
  const column = (plane, x) => new Int32Array(height).map((_, y) => plane.values[y * width + x]);
  const values = new Int32Array(2 * width * height);
  for (let x = 0; x < width; x++) values.set(invertLine(column(low, x), column(high, x)), 2 * height * x);
  return { width: 2 * height, height: width, values };
}

/** The padded band, row after row. */
export function invertWavelet(subbands) {
  let lowPass = subbands.LL3;
  for (const level of [3, 2, 1]) {
    const left = invertColumns(lowPass, subbands[`LH${level}`]);
    const right = invertColumns(subbands[`HL${level}`], subbands[`HH${level}`]);
    lowPass = invertColumns(left, right);
  }
  return lowPass.values;
}
