// Finds a chip's CPU. Resolving it takes a third of the time of an analysis, and most chips have the built-in CPU, so
// an earlier result is used where the files are the same.
import type { CpuFiles } from '../cpu/cpu-files.js';
import { resolveCpu, type ResolvedCpu } from '../cpu/resolve-cpu.js';
import { hasBuiltInCpu, loadCpu } from '../load/load-cpu.js';
import type { CpuDescription } from '../support/cpu-description.js';
import type { Context } from './context.js';

/** The last CPU that was resolved without a problem. It is reused while `SpecFiles` returns the same parsed files. */
let lastValidCpu: ResolvedCpu | undefined;

function areSameFiles(first: CpuFiles, second: CpuFiles): boolean {
  const [firsts, seconds] = [first, second].map(({ core, addressing, instructions }) => [
    core,
    addressing,
    ...Object.values(instructions),
  ]);
  return firsts.length === seconds.length && firsts.every((file, index) => file === seconds[index]);
}

function resolveFolder({ files, chip: { spec } }: Context, folder: string): ResolvedCpu | undefined {
  const cpuFiles = loadCpu(files, folder, [spec, 'cpu']);
  if (!cpuFiles) return undefined;
  if (lastValidCpu && areSameFiles(lastValidCpu.files, cpuFiles)) return lastValidCpu;
  const earlierProblems = files.problems.length;
  const cpu = resolveCpu(cpuFiles, files);
  if (files.problems.length === earlierProblems) lastValidCpu = cpu;
  return cpu;
}

/** A CPU whose description is known. Its files are resolved only if something else is asked for, as by a message. */
function knownCpu(description: CpuDescription, resolve: () => ResolvedCpu | undefined): ResolvedCpu {
  let resolved: ResolvedCpu | undefined;
  const whole = (): ResolvedCpu => {
    resolved ??= resolve();
    if (!resolved) throw new Error("The CPU's files changed while they were being read");
    return resolved;
  };
  return {
    description,
    get groups() {
      return whole().groups;
    },
    get files() {
      return whole().files;
    },
    get rows() {
      return whole().rows;
    },
  };
}

export function resolveChipCpu(context: Context): ResolvedCpu | undefined {
  const { spec } = context.chip;
  if (spec.cpu === undefined) return undefined;
  const folder = context.files.pathFrom([spec, 'cpu'], spec.cpu);
  const resolve = (): ResolvedCpu | undefined => resolveFolder(context, folder);
  const { builtIn } = context.options;
  return builtIn && hasBuiltInCpu(folder) ? knownCpu(builtIn.cpu, resolve) : resolve();
}
