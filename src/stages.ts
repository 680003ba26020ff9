// The pipeline's stages in readable form, published as `ricelet/stages`.
export { BitReader } from './bits/bit-reader.js';
export { BitWriter } from './bits/bit-writer.js';
export { blockLength, gpo2Length, readGpo2, UNCODED, writeGpo2 } from './rice/gpo2.js';
export { fold, mapDifferences, unfold, unmapDifferences } from './rice/mapping.js';
export { dequantize, quantize, signedWidth } from './rice/quantizer.js';
export {
  type Fraction,
  geometricParameter,
  prefersUncoded,
  type SelectionRule,
  selectOption,
  simpleParameter,
} from './rice/selection.js';
export { forwardWavelet, inverseWavelet } from './wavelet/integer.js';
export { extractSubband, type Plane, padPlane, SUBBANDS, type SubbandName } from './wavelet/plane.js';
