// The interrupt controller (TMP91C829 manual, section 3.5.3). It gives each request line the priority level from its
// registers, clears flags through INTCLR, and turns edges and levels at the interrupt pins into requests. The machine
// itself chooses which request the CPU accepts.
import { InterruptControllerStub } from '../../../generated/peripherals/interrupt-controller.js';
import type {
  FieldReference,
  InterruptDescription,
  PeripheralLayout,
} from '../../../generated/support/chip-description.js';
import { readField } from '../../../generated/support/fields.js';
import type { InterruptInput, Level, PeripheralServices } from '../../../generated/support/services.js';
import { InterruptControllerRules } from './interrupt-controller-rules.js';
import { checkEdge, cyclesOf, noEdges, type EdgeTimes } from '../rules/pulse-rules.js';

type Trigger = NonNullable<InterruptDescription['trigger']>;

export class InterruptController extends InterruptControllerStub {
  /** `edges` has the times of each interrupt pin's last edges, by the name of the interrupt. */
  state: { edges: Record<string, EdgeTimes> } = { edges: {} };
  /** Functions that each update one request line from the registers. All of them run after a reset or a restore. */
  private readonly updates: (() => void)[] = [];
  private readonly byClearCode: (InterruptInput | undefined)[] = [];
  private readonly rules = new InterruptControllerRules(this.layout, this.services);

  constructor(layout: PeripheralLayout, services: PeripheralServices) {
    super(layout, services);
    for (const line of services.interrupts.lines) {
      const { level, trigger, clearCode } = line.description;
      if (level) this.watchFields([level], () => this.updatePriority(line, level));
      if (trigger) this.connectPin(line, trigger);
      if (clearCode !== undefined) this.byClearCode[clearCode] = line;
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
    const line = this.byClearCode[CLRV];
    if (!line) return this.rules.afterIgnoredCode(CLRV, layout.name);
    this.rules.beforeClear(line, layout.name);
    line.clear();
  }

  /** Runs `update` after each write to one of these fields, and after a reset or a restore. */
  private watchFields(fields: readonly (FieldReference | undefined)[], update: () => void): void {
    this.updates.push(update);
    for (const field of fields) if (field) this.services.sfr.watch(field.address, update);
  }

  private updatePriority(line: InterruptInput, field: FieldReference): void {
    const code = readField(this.services.registers, field);
    line.setLevel(code > this.constants.highestMaskableLevel ? 0 : code);
  }

  private connectPin(line: InterruptInput, trigger: Trigger): void {
    const signal = this.services.signal(trigger.signal);
    const updateLevelRequest = (): void => {
      const levelMode = this.isSet(trigger.levelMode);
      line.held = levelMode && signal.routed && signal.level === this.activeLevel(trigger);
      if (line.held) line.request();
      else if (levelMode) line.clear();
    };
    if (trigger.levelMode) this.checkModeChanges(line, trigger.levelMode);
    this.watchFields([trigger.levelMode, trigger.falling], updateLevelRequest);
    const clearEdges = (): void => void (this.state.edges[line.description.name] = noEdges());
    clearEdges();
    signal.onRouted(() => {
      clearEdges();
      updateLevelRequest();
    });
    signal.listen((level) => {
      if (signal.routed) this.checkPulseWidth(line, trigger);
      const active = level === this.activeLevel(trigger);
      if (this.isSet(trigger.levelMode)) {
        if (!active) this.rules.afterLevelEnds(line);
        updateLevelRequest();
      } else if (signal.routed && (active || this.isSet(trigger.bothEdges))) line.request();
    }).enabled = true;
  }

  private checkPulseWidth({ description }: InterruptInput, { signal }: Trigger): void {
    const { services } = this;
    const { minPulseClocks = 0, minPulseNanoseconds } = this.constants;
    const minWidth = minPulseClocks * services.clocks.gear + cyclesOf(services.clocks, minPulseNanoseconds);
    checkEdge(services, signal, this.state.edges[description.name], minWidth, 0);
  }

  private checkModeChanges(line: InterruptInput, levelMode: FieldReference): void {
    let wasLevel = false;
    this.updates.push(() => (wasLevel = this.isSet(levelMode)));
    this.services.sfr.watch(levelMode.address, () => {
      if (this.isSet(levelMode) === wasLevel) return;
      wasLevel = !wasLevel;
      this.rules.afterModeChange(line, levelMode);
    });
  }

  /** A pin with no polarity bit, such as NMI, is active low. */
  private activeLevel({ falling, levelMode }: Trigger): Level {
    if (this.layout.features?.highLevelOnly && this.isSet(levelMode)) return 1;
    return !falling || this.isSet(falling) ? 0 : 1;
  }

  private isSet(field: FieldReference | undefined): boolean {
    return field !== undefined && readField(this.services.registers, field) === 1;
  }
}
