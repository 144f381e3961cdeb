// Reads the command's --help.

export const commandsIn = (help) =>
  Array.from(help.split('Commands:')[1].matchAll(/^ {2}(\w+)/gm), ([, name]) => name).filter((name) => name !== 'help');

/** Each way to write each option: `-D <>`, `--define <>`, `--engine <>`, `--engine translator`. */
export function flagsIn(help) {
  const options = help.split(/^ {2}(?=\S)/m).filter((entry) => entry.startsWith('-'));
  return options.flatMap((entry) => {
    const [, names, value] = /^(-[\w-]+(?:, -[\w-]+)*)(?: ([<[]))?/.exec(entry);
    const choices = /choices:((?:\s+"\w+",?)+)/.exec(entry)?.[1].match(/\w+/g) ?? [];
    const suffixes = [{ '<': ' <>', '[': ' []' }[value] ?? '', ...choices.map((choice) => ` ${choice}`)];
    return names.split(', ').flatMap((name) => suffixes.map((suffix) => name + suffix));
  });
}
