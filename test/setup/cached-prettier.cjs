// In the tests, the generator gets this module in place of Prettier. Most files are the same in every module that the
// tests generate, so all workers and commands of one test run share the results through a folder.
const { createHash } = require('node:crypto');
const { existsSync, readFileSync, renameSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

exports.format = async (text, options) => {
  const hash = createHash('sha256').update(JSON.stringify(options)).update(text).digest('hex');
  const path = join(process.env.TLCS900_PRETTIER_CACHE, hash);
  if (existsSync(path)) return readFileSync(path, 'utf8');
  const result = await (await import('prettier')).format(text, options);
  try {
    writeFileSync(`${path}.${process.pid}`, result);
    renameSync(`${path}.${process.pid}`, path);
  } catch {
    // Some tests run the command on a full disk.
  }
  return result;
};
