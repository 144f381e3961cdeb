// The watchdog of docs/peripherals.md, used from a project outside this checkout.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { projectRoot, workspace } from '../cli/command.js';
import { fullRun } from '../outside-tools.js';
import { INSTALL_TIMEOUT, installedProject } from './install.js';

const example = join(projectRoot, 'examples/plugin');
const ARGUMENTS = ['firmware.asm', '--chip', 'chip.json', '--plugin', 'window-watchdog.mjs'];
const OUTPUT = 'started\nreset by the watchdog\n';

function linkedProject() {
  const space = workspace();
  space.linkPackage();
  cpSync(example, space.folder, { recursive: true });
  return space;
}

const TYPED = `
import { readFileSync } from 'node:fs';
import { assemble, Machine } from 'tlcs900';
import { chip, WindowWatchdogStub } from './chip/index.js';

class WindowWatchdog extends WindowWatchdogStub {
  state = { causedReset: false };
  private readonly timeout = this.services.clock('system').createEvent('timeout', () => {
    this.state.causedReset = true;
    this.services.reset.request(this.constants.resetStates);
  });

  protected override onWriteWWFEED(): void {
    this.timeout.scheduleIn(this.constants.timeout);
  }

  override onReset(): void {
    this.timeout.cancel();
    this.regs.WWSTAT.WWRST = this.state.causedReset;
  }
}

const mcu = new Machine(chip, { peripherals: { WindowWatchdog }, strict: true });
mcu.load(assemble(readFileSync('firmware.asm'), { chip }));
mcu.run('1s');
process.stdout.write(mcu.serial(0).output);
`;

describe("a user's watchdog", () => {
  it('is shown in the docs as it is in examples/', () => {
    const page = readFileSync(join(projectRoot, 'docs/peripherals.md'), 'utf8');
    expect(page).toContain(readFileSync(join(example, 'window-watchdog.mjs'), 'utf8'));
  });

  it('resets the chip under run when it is fed too late', () => {
    const { status, stdout, stderr } = linkedProject().tlcs900(['run', ...ARGUMENTS, '--time', '1s']);
    expect({ status, stdout }).toEqual({ status: 0, stdout: OUTPUT });
    expect(stderr).toMatch(/window-watchdog.*too late/);
  });

  it('resets the chip under debug when it is fed too early', () => {
    const space = linkedProject();
    space.write('firmware.asm', space.read('firmware.asm').replace(/^hang:/m, ' ld (WWFEED),0\nhang:'));
    const { status, stdout, stderr } = space.tlcs900(['debug', ...ARGUMENTS], { input: 'break recover\ncontinue\n' });
    expect(status).toBe(0);
    expect(stdout).toMatch(/breakpoint 1[^]*recover/i);
    expect(stderr).toMatch(/window-watchdog.*too early/);
  });

  it.runIf(fullRun)(
    'resets the chip with only the installed package, as a plugin and as a typed class',
    () => {
      const { sh } = installedProject({ tools: ['typescript', '@types/node'], files: { 'main.ts': TYPED } });
      sh('cp node_modules/tlcs900/examples/plugin/* .');
      expect(sh(`npx tlcs900 run ${ARGUMENTS.join(' ')} --time 1s`)).toBe(OUTPUT);
      sh('npx tlcs900 generate chip.json --out chip');
      sh('npx tsc --strict --module nodenext --types node main.ts');
      expect(sh('node main.js')).toBe(OUTPUT);
    },
    INSTALL_TIMEOUT,
  );
});
