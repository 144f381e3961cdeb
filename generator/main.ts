// The entry of `npm run generate`.
import { Command, CommanderError } from 'commander';
import { define } from './command.js';
import { InputError } from '../common/input-error.js';

const BAD_INPUT = 2;

const command = new Command('npm run generate --').exitOverride();
define(command);
try {
  await command.parseAsync();
} catch (error) {
  if (error instanceof InputError) console.error(error.message);
  else if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : BAD_INPUT;
}
