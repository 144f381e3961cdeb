// Vitest's formatter of stack traces has no source maps for the files that Node has loaded. Node's own formatter has.
Error.prepareStackTrace = undefined;
