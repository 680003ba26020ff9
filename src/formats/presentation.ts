// How a format is shown to people: its flags and what `info` lists. The root import reaches none of this.
import type { Reading } from '../core/io/reading.js';

export type ParameterValue =
  | { placeholder: string; min: number; max: number }
  | { placeholder: string; choices: readonly string[] }
  /** `parse` gives undefined for text that does not fit, and the user is then told `expects`. */
  | { placeholder: string; expects: string; parse(text: string): unknown };

export interface Parameter {
  /** The library's name. The flag is the same with hyphens. Formats may share one, with different values. */
  name: string;
  help: string;
  /** A reading one goes into the option named after the format, beside width, height, bands, bitDepth and signed. */
  use: 'writing' | 'reading' | 'both';
  /** Without one it is a switch. */
  value?: ParameterValue;
  /** A switch that is on by default, whose flag starts with `--no-`. */
  negated?: boolean;
}

export interface Description {
  /** For people. */
  lines: string[];
  /** For JSON. */
  facts: Record<string, unknown>;
}

export interface Presentation<Findings = unknown, Coding = unknown> {
  /** The options besides `format`, from which the command's flags are made. */
  parameters: readonly Parameter[];
  /** A heading for them in the command's help, when writing and when reading. */
  headings: { writing?: string; reading?: string };
  /** From `Decoder.findings`. `title` is such as "rlt version 1". */
  describe(findings: Findings): Description & { title: string };
  /** From `CodedImage.coding`, in place of reading the image. */
  describeImage?(coding: Coding): Reading<Description>;
}

export function wholeNumbers(placeholder: string, min: number, max: number): ParameterValue {
  return { placeholder, min, max };
}

export function oneOf(placeholder: string, choices: readonly string[]): ParameterValue {
  return { placeholder, choices };
}
