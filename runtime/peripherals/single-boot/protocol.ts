// The commands of single boot mode (TMP91FY42 data sheet, sections 3.14.4.6 to 3.14.4.14). The host sends blocks of
// known length, and each gets an answer. This file decides the answers; single-boot.ts moves the bytes.
import type { PeripheralLayout } from '../../../generated/support/chip-description.js';
import type { PeripheralServices } from '../../../generated/support/services.js';
import { hex } from '../../../common/hex.js';
import { bytesOf } from '../boot-rom/host-link.js';
import { checksumOf, type BootConstants, type Target } from './target.js';

/**
 * What the loader does next. Snapshots store these names.
 * - `command`, `eraseEnable`: it waits for that byte.
 * - `password`, `header`, `data`: it waits for that block, and its checksum. A header is an address and a count.
 * - `erase`, `protect`, `program`: it starts that operation of the flash; `program` repeats for each word.
 * - `erased`, `protected`: it checks the operation, and reports the result.
 * - `jump`: it starts the program in RAM.
 */
type Step =
  | 'command'
  | 'eraseEnable'
  | 'password'
  | 'header'
  | 'data'
  | 'erase'
  | 'protect'
  | 'program'
  | 'erased'
  | 'protected'
  | 'jump';

export interface ProtocolState {
  step: Step;
  /** Bytes that the loader must send to the host before it continues. */
  replies: number[];
  /** The latest operation command. */
  command: number;
  /** The bytes of the present block so far. */
  block: number[];
  /** Whether one of those bytes came with a framing or overrun error. */
  damaged: boolean;
  /** Where the data block goes. */
  address: number;
  /** The length of the data block, without its checksum. */
  count: number;
  /** The bytes that are still to be programmed, from `address` on. */
  pending: number[];
  /** Whether the chip has been erased since the reset. Programming is refused until then. */
  hasErased: boolean;
}

export const initialProtocol = (): ProtocolState => ({
  step: 'command',
  replies: [],
  command: 0,
  block: [],
  damaged: false,
  address: 0,
  count: 0,
  pending: [],
  hasErased: false,
});

interface Owner {
  readonly layout: PeripheralLayout;
  readonly services: PeripheralServices;
  readonly constants: BootConstants;
  readonly state: { readonly protocol: ProtocolState };
}

const ADDRESS_BYTES = 4;
const COUNT_BYTES = 2;

const numberIn = (bytes: readonly number[]): number => bytes.reduce((value, byte) => value * 0x100 + byte, 0);
const withChecksum = (bytes: readonly number[]): number[] => [...bytes, checksumOf(bytes)];

export class Protocol {
  constructor(
    private readonly owner: Owner,
    readonly target: Target,
  ) {}

  /** Whether the present step waits for the host. */
  get listening(): boolean {
    return this.blockLength > 0;
  }

  receive(byte: number, damaged: boolean): void {
    const { state } = this;
    const { receiveError, invalidError } = this.owner.constants;
    state.damaged ||= damaged;
    if (state.block.push(byte) < this.blockLength) return;
    const { step, block, damaged: wasDamaged } = state;
    state.block = [];
    state.damaged = false;
    if (step === 'command') state.command = byte;
    if (step === 'data') this.storeInRam(block.slice(0, -1));

    if (wasDamaged) this.refuse(receiveError);
    else if (step === 'command') this.onCommand(byte);
    else if (step === 'eraseEnable') this.onEraseEnable(byte);
    else if (checksumOf(block) !== 0) this.refuse(invalidError);
    else if (step === 'password') this.onPassword(block.slice(0, -1));
    else if (step === 'header') this.onHeader(block.slice(0, -1));
    else this.onData(block.slice(0, -1));
  }

  /** Carries out a step that works on the flash. Call it when the flash is ready. */
  work(): void {
    const { state, target } = this;
    const { flash } = target;
    const { constants } = this.owner;
    if (state.step === 'erase') {
      flash.eraseChip();
      state.step = 'erased';
    } else if (state.step === 'protect') {
      flash.protect(flash.constants.readProtectCode & flash.constants.writeProtectCode);
      state.step = 'protected';
    } else if (state.step === 'erased') {
      state.hasErased = target.isErased;
      this.reply(bytesOf(state.hasErased ? constants.eraseDone : constants.eraseFailed, 2), 'command');
    } else if (state.step === 'protected') {
      const isSet = flash.isReadProtected && flash.isWriteProtected;
      this.reply(bytesOf(isSet ? constants.protectDone : constants.protectFailed, 2), 'command');
    } else if (state.pending.length > 0) {
      const bytes = state.pending.splice(0, 2 - (state.address % 2));
      flash.program(state.address - flash.rom.start, bytes);
      state.address += bytes.length;
    } else this.acknowledge('command');
  }

  private get state(): ProtocolState {
    return this.owner.state.protocol;
  }

  private get isRamTransfer(): boolean {
    return this.state.command === this.owner.constants.ramTransferCommand;
  }

  /** The number of bytes that the present step waits for, with the checksum if there is one. */
  private get blockLength(): number {
    const { step, count } = this.state;
    if (step === 'command' || step === 'eraseEnable') return 1;
    if (step === 'password') return this.owner.constants.passwordLength + 1;
    if (step === 'header') return ADDRESS_BYTES + COUNT_BYTES + 1;
    return step === 'data' ? count + 1 : 0;
  }

  private onCommand(command: number): void {
    const { target } = this;
    const { constants } = this.owner;
    switch (command) {
      case constants.ramTransferCommand:
        return target.isProtected ? this.refuse(constants.protectedError) : this.acknowledge('password');
      case constants.sumCommand:
        return this.reply([command, ...withChecksum(target.sum())], 'command');
      case constants.informationCommand:
        return this.reply([command, ...withChecksum(target.productInformation())], 'command');
      case constants.eraseCommand:
        return this.acknowledge('eraseEnable');
      case constants.programCommand:
        if (target.isProtected) return this.refuse(constants.protectedError);
        return this.state.hasErased ? this.acknowledge('header') : this.refuse(constants.notErasedError);
      case constants.protectCommand:
        return this.acknowledge('password');
      default:
        return this.refuse(constants.invalidError);
    }
  }

  private onEraseEnable(byte: number): void {
    const { eraseEnableCommand, invalidError } = this.owner.constants;
    if (byte === eraseEnableCommand) this.reply([byte], 'erase');
    else this.refuse(invalidError);
  }

  private onPassword(password: readonly number[]): void {
    if (this.target.accepts(password)) this.acknowledge(this.isRamTransfer ? 'header' : 'protect');
    else this.refuse(this.owner.constants.invalidError);
  }

  private onHeader(header: readonly number[]): void {
    const { state, target, isRamTransfer } = this;
    const { services, layout, constants } = this.owner;
    const address = (state.address = numberIn(header.slice(0, ADDRESS_BYTES)));
    const count = (state.count = numberIn(header.slice(ADDRESS_BYTES)));
    const { start, end } = isRamTransfer ? target.userRam : target.flashArea;
    const maxCount = isRamTransfer ? end - start : constants.maxProgramBytes;
    if (count > 0 && count <= maxCount && address >= start && address + count <= end) return this.acknowledge('data');
    const fault = `the boot loader has refused a block of ${count} bytes for ${hex(address, 6)}`;
    const rule = `this command takes 1 to ${maxCount} bytes, within ${hex(start, 6)} to ${hex(end - 1, 6)}`;
    services.report('forbidden-setting', layout.name, `${fault}; ${rule}`);
    this.refuse(constants.invalidError);
  }

  /** The real loader has no other place for a program, so the bytes are in RAM before their checksum is known. */
  private storeInRam(data: readonly number[]): void {
    const { bus } = this.owner.services;
    if (this.isRamTransfer) data.forEach((byte, index) => bus.write(this.state.address + index, 1, byte));
  }

  private onData(data: number[]): void {
    if (this.isRamTransfer) return this.acknowledge('jump');
    this.state.pending = data;
    this.state.step = 'program';
  }

  private acknowledge(next: Step): void {
    this.reply([this.state.command], next);
  }

  private refuse(error: number): void {
    this.reply([(this.state.command & this.owner.constants.commandBits) | error], 'command');
  }

  private reply(bytes: number[], next: Step): void {
    this.state.replies = bytes;
    this.state.step = next;
  }
}
