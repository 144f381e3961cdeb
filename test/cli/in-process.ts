// Runs `generate`, `validate` or `export` inside the test's own process. A new process would first have to load and
// warm up the generator, which takes five to ten times as long as the command itself.
import { format } from 'node:util';
import { Command } from 'commander';
import { vi } from 'vitest';

/**
 * Resolves with the exit status and the output. Bad input rejects with its error, so use a real process to test
 * status 2, and to test anything about streams, signals or limits.
 */
export async function runInProcess([name, ...args], folder) {
  const { define } = await import(`../../cli/commands/${name}.js`);
  const command = new Command(name).exitOverride();
  define(command);

  const output = { stdout: '', stderr: '' };
  const spies = [
    vi.spyOn(process.stdout, 'write').mockImplementation((text, ...rest) => {
      output.stdout += Buffer.from(text).toString();
      rest.find((argument) => typeof argument === 'function')?.();
      return true;
    }),
    vi.spyOn(console, 'error').mockImplementation((...values) => void (output.stderr += `${format(...values)}\n`)),
  ];
  const formerFolder = process.cwd();
  try {
    process.chdir(folder);
    await command.parseAsync(args, { from: 'user' });
    return { status: process.exitCode ?? 0, ...output };
  } finally {
    process.exitCode = undefined;
    process.chdir(formerFolder);
    for (const spy of spies) spy.mockRestore();
  }
}
