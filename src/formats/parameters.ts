// A format's options, described so that the command can offer them as flags.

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

export function wholeNumbers(placeholder: string, min: number, max: number): ParameterValue {
  return { placeholder, min, max };
}

export function oneOf(placeholder: string, choices: readonly string[]): ParameterValue {
  return { placeholder, choices };
}
