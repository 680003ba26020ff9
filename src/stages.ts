// The pipeline's stages in readable form, published as `ricelet/stages`.
export { BitReader } from './core/bits/bit-reader.js';
export { BitWriter } from './core/bits/bit-writer.js';
export { blockLength, gpo2Length, readGpo2, UNCODED, writeGpo2 } from './stages/gpo2.js';
export { fold, mapDifferences, unfold, unmapDifferences } from './stages/mapping.js';
export { dequantize, quantize, signedWidth } from './stages/quantizer.js';
export {
  type Fraction,
  geometricParameter,
  prefersUncoded,
  type SelectionRule,
  selectOption,
  simpleParameter,
} from './stages/selection.js';
export { forwardWavelet, inverseWavelet } from './stages/wavelet/integer.js';
export { extractSubband, type Plane, padPlane, SUBBANDS, type SubbandName } from './stages/wavelet/plane.js';
