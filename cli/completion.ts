// Completion scripts for bash and zsh, made from the command's definition.
import type { Command, Option } from 'commander';
import { MODES } from './arguments.js';

function visibleOptions(command: Command): Option[] {
  return command.createHelp().visibleOptions(command);
}

function flagsOf({ short, long }: Option): string[] {
  return [short, long].filter((flag) => flag !== undefined);
}

function operandsOf(command: Command): string[] | undefined {
  return command.registeredArguments.length === 0 ? [] : command.registeredArguments[0].argChoices;
}

/** The kind of name that an option's value is, if it is one. */
function namedBy({ flags }: Option): 'folder' | 'file' | undefined {
  return flags.includes('<folder>') ? 'folder' : /<(file|original|stream)/.test(flags) ? 'file' : undefined;
}

/** Shell code, alike in both, that sets `command` from the words in `all`, of which the first is `first`. */
function chooseCommand(program: Command, first: string, all: string): string {
  const modes = MODES.map(
    ({ short, long, command }) => `      -${short}*|-[a-z]${short}*|${long}) command=${command} ;;`,
  );
  return `  local word command=compress
  case ${first} in
    ${program.commands.map((each) => each.name()).join('|')}) command=${first} ;;
    *) for word in ${all}; do case $word in
${modes.join('\n')}
    esac; done ;;
  esac`;
}

function bashScript(program: Command): string {
  const offer = (words: readonly string[]): string =>
    `COMPREPLY=($(compgen -W '${words.join(' ')}' -- "$current"))`;
  const cases = program.commands.map((command) => {
    const options = visibleOptions(command);
    const values = options
      .filter(({ required }) => required)
      .map((option) => {
        const action = { folder: 'compopt +o default -o dirnames', file: ':', none: 'compopt +o default' }[
          namedBy(option) ?? 'none'
        ];
        return `        ${flagsOf(option).join('|')}) ${option.argChoices ? offer(option.argChoices) : `${action} 2>/dev/null`}; return 0 ;;`;
      });
    const operands = operandsOf(command);
    return `    ${command.name()})
      case $previous in
${values.join('\n')}
      esac
      if [[ $current == -* ]]; then ${offer(options.flatMap(flagsOf))}${operands ? `; else ${offer(operands)}` : ''}; fi ;;`;
  });
  const firstWords = [
    ...program.commands.map((command) => command.name()),
    ...MODES.flatMap(({ short, long }) => [`-${short}`, long]),
    '--version',
  ];
  return `# bash completion for ricelet
_ricelet() {
  local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]}
  COMPREPLY=()
${chooseCommand(program, `\${COMP_WORDS[1]}`, `"\${COMP_WORDS[@]:1:COMP_CWORD-1}"`)}
  if ((COMP_CWORD == 1)); then command=compress; fi
  case $command in
${cases.join('\n')}
  esac
  if ((COMP_CWORD == 1)); then
    COMPREPLY+=($(compgen -W '${firstWords.join(' ')}' -- "$current"))
    if ((\${#COMPREPLY[@]} > 0)); then
      compopt -o filenames 2>/dev/null
      while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen -f -- "$current")
    fi
  fi
  return 0
}
complete -o default -F _ricelet ricelet`;
}

function zshScript(program: Command): string {
  const quoted = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
  const escaped = (text: string): string => text.replace(/[[\]:\\]/g, '\\$&');
  const cases = program.commands.map((command) => {
    const specs = visibleOptions(command).flatMap((option) => {
      const action = option.argChoices
        ? `(${option.argChoices.join(' ')})`
        : { folder: '_files -/', file: '_files', none: ' ' }[namedBy(option) ?? 'none'];
      const value = option.required ? `:${/<(.*)>/.exec(option.flags)?.[1]}:${action}` : '';
      return flagsOf(option).map((flag) => quoted(`${flag}[${escaped(option.description)}]${value}`));
    });
    const operands = operandsOf(command);
    specs.push(quoted(operands ? `*:choice:(${operands.join(' ')})` : '*:file:_files'));
    return `    ${command.name()}) specs=(\n      ${specs.join('\n      ')}\n    ) ;;`;
  });
  const commands = program.commands.map((command) => quoted(`${command.name()}:${command.description()}`));
  const modes = MODES.flatMap(({ short, long, command }) =>
    [`-${short}`, long].map((flag) => quoted(`${flag}[the same as ${command}]`)),
  );
  return `#compdef ricelet
_ricelet() {
  local -a specs commands=(\n    ${commands.join('\n    ')}\n  )
${chooseCommand(program, `\${words[2]}`, `"\${(@)words[2,CURRENT-1]}"`)}
  if ((CURRENT == 2)); then command=compress; _describe command commands; fi
  case $command in
${cases.join('\n')}
  esac
  if ((CURRENT > 2)) && [[ \${words[2]} == $command ]]; then
    shift words; ((CURRENT--))
  else
    specs+=(${modes.join(' ')})
  fi
  _arguments -s : $specs
}
if [[ \${zsh_eval_context[-1]} == loadautofunc ]]; then _ricelet "$@"; else compdef _ricelet ricelet; fi`;
}

export function completionScript(program: Command, shell: 'bash' | 'zsh'): string {
  return shell === 'bash' ? bashScript(program) : zshScript(program);
}
