import { InterruptControllerStub } from '../../../generated/peripherals/interrupt-controller.js';
import type {
  FieldReference,
  InterruptDescription,
  PeripheralLayout,
} from '../../../generated/support/chip-description.js';
import { readField } from '../../../generated/support/fields.js';
import type { InterruptInput, Level, PeripheralServices } from '../../../generated/support/services.js';
import { FlagClearCheck } from './interrupt-controller-rules.js';
import { checkEdge, cyclesOf, noEdges, type EdgeTimes } from '../rules/pulse-rules.js';

type Trigger = NonNullable<InterruptDescription['trigger']>;

/** Gives each line its level, and turns what happens at the interrupt pins into requests. */
export class InterruptController extends InterruptControllerStub {
  /** By the name of each pin's interrupt. */
  state: { edges: Record<string, EdgeTimes> } = { edges: {} };
  /** Each brings one line up to date with the registers. */
  private readonly updates: (() => void)[] = [];
  private readonly byClearCode = new Map<number, InterruptInput>();
  private readonly check = new FlagClearCheck(this.services);

  constructor(layout: PeripheralLayout, services: PeripheralServices) {
    super(layout, services);
    for (const line of services.interrupts.lines) {
      const { level, trigger, clearCode } = line.description;
      if (level) this.follow([level], () => this.updateLevel(line, level));
      if (trigger) this.connectPin(line, trigger);
      if (clearCode !== undefined) this.byClearCode.set(clearCode, line);
    }
  }

  migrateState(saved: object | undefined): object {
    return { edges: Object.fromEntries(Object.keys(this.state.edges).map((name) => [name, noEdges()])), ...saved };
  }

  override onReset(): void {
    this.onRestore();
  }

  override onRestore(): void {
    for (const update of this.updates) update();
  }

  protected override onWriteINTCLR(): void {
    const { CLRV, layout } = this.regs.INTCLR;
    const line = this.byClearCode.get(CLRV);
    if (!line) return this.check.afterIgnoredCode(CLRV, layout.name);
    this.check.beforeClear(line, layout.name);
    line.clear();
  }

  private follow(fields: readonly (FieldReference | undefined)[], update: () => void): void {
    this.updates.push(update);
    for (const field of fields) if (field) this.services.sfr.watch(field.address, update);
  }

  private updateLevel(line: InterruptInput, field: FieldReference): void {
    const code = readField(this.services.registers, field);
    line.setLevel(code > this.constants.highestMaskableLevel ? 0 : code);
  }

  private connectPin(line: InterruptInput, trigger: Trigger): void {
    const signal = this.services.signal(trigger.signal);
    const followLevel = (): void => {
      const levelMode = this.isSet(trigger.levelMode);
      line.held = levelMode && signal.routed && signal.level === this.activeLevel(trigger);
      if (line.held) line.request();
      else if (levelMode) line.clear();
    };
    if (trigger.levelMode) this.checkModeChanges(line, trigger.levelMode);
    this.follow([trigger.levelMode, trigger.falling], followLevel);
    const forgetEdges = (): void => void (this.state.edges[line.description.name] = noEdges());
    forgetEdges();
    signal.onRouted(() => {
      forgetEdges();
      followLevel();
    });
    signal.listen((level) => {
      if (signal.routed) this.timeEdge(line, trigger);
      const active = level === this.activeLevel(trigger);
      if (this.isSet(trigger.levelMode)) {
        if (!active) this.check.afterLevelEnds(line);
        followLevel();
      } else if (signal.routed && (active || this.isSet(trigger.bothEdges))) line.request();
    }).enabled = true;
  }

  private timeEdge({ description }: InterruptInput, { signal }: Trigger): void {
    const { services } = this;
    const { minPulseClocks = 0, minPulseNanoseconds } = this.constants;
    const least = minPulseClocks * services.clocks.gear + cyclesOf(services.clocks, minPulseNanoseconds);
    checkEdge(services, signal, this.state.edges[description.name], least, 0);
  }

  private checkModeChanges(line: InterruptInput, levelMode: FieldReference): void {
    let wasLevel = false;
    this.updates.push(() => (wasLevel = this.isSet(levelMode)));
    this.services.sfr.watch(levelMode.address, () => {
      if (this.isSet(levelMode) === wasLevel) return;
      wasLevel = !wasLevel;
      this.check.afterModeChange(line, levelMode);
    });
  }

  /** A pin that offers no choice, as NMI, is active low. */
  private activeLevel({ falling }: Trigger): Level {
    return !falling || this.isSet(falling) ? 0 : 1;
  }

  private isSet(field: FieldReference | undefined): boolean {
    return field !== undefined && readField(this.services.registers, field) === 1;
  }
}
