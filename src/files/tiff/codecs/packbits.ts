// PackBits, as in TIFF 6.0 section 9.
const LONGEST = 128;

/** Returns how much of `output` was filled. */
export function decodePackBits(input: Uint8Array, output: Uint8Array): number {
  let out = 0;
  for (let at = 0; at + 1 < input.length && out < output.length; ) {
    const control = input[at++];
    if (control < LONGEST) {
      const literal = input.subarray(at, at + Math.min(control + 1, output.length - out));
      output.set(literal, out);
      out += literal.length;
      at += control + 1;
    } else if (control > LONGEST) {
      output.fill(input[at++], out, out + 257 - control);
      out += 257 - control;
    }
  }
  return Math.min(out, output.length);
}

/** Each row is packed alone. */
export function encodePackBits(input: Uint8Array, rowBytes: number): Uint8Array {
  const output = new Uint8Array(Math.ceil(input.length / rowBytes) * Math.ceil(rowBytes * 1.01 + 1));
  let out = 0;
  for (let at = 0; at < input.length; ) {
    // Where the count of the literal that is still open stands.
    let literal = -1;
    for (const end = Math.min(input.length, at + rowBytes); at < end; ) {
      let run = 1;
      while (run < LONGEST && at + run < end && input[at + run] === input[at]) run++;
      // Breaking a literal for two equal bytes would cost one more.
      if (run > 2 || (run === 2 && literal < 0)) {
        output[out++] = 257 - run;
        output[out++] = input[at];
        at += run;
        literal = -1;
        continue;
      }
      if (literal < 0) literal = out++;
      else output[literal]++;
      output[out++] = input[at++];
      if (output[literal] === LONGEST - 1) literal = -1;
    }
  }
  return output.subarray(0, out);
}
