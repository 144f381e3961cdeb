// Reads the registers and fields of a CMSIS-SVD file, with `derivedFrom`, `<dim>` arrays, clusters and inherited
// properties.
import type { Access } from '../../support/chip-description.js';
import type { BitRange } from '../../support/cpu-description.js';
import { Confidence, limitDepth, limitItems, MapError, type Entry, type FieldEntry, type Stated } from '../entry.js';
import { readNumeral } from './expression.js';
import { parseXml, type Element } from './xml.js';

const ACCESS = new Map<string, Access>([
  ['read-write', 'read-write'],
  ['read-writeonce', 'read-write'],
  ['read-only', 'read-only'],
  ['write-only', 'write-only'],
  ['writeonce', 'write-only'],
]);

/** Limits the length of a name or a number, since a `<dim>` repeats the work on it for each copy. */
const MAX_WORD_LENGTH = 1024;

function refuse({ at }: Element, message: string): never {
  throw new MapError('map-syntax', at, `bad SVD: ${message}`);
}

function wordIn({ tag, text, at }: Element): string {
  if (text.length <= MAX_WORD_LENGTH) return text;
  throw new MapError('too-many-items', at, `<${tag}> may hold ${MAX_WORD_LENGTH} characters at most`);
}

function numberIn(element: Element): number {
  const numeral = readNumeral(wordIn(element).replace(/^\+/, '').replace(/^#/, '0b'));
  return numeral?.value ?? refuse(element, `<${element.tag}> holds no number`);
}

const accessIn = (element: Element): Access =>
  ACCESS.get(wordIn(element).toLowerCase()) ?? refuse(element, '<access> is read-write, read-only or write-only');

/** A device, peripheral, cluster, register or field, together with what it inherits through `derivedFrom`. */
class Node {
  private members?: Node[];
  private byName?: Map<string | undefined, Node>;
  private ancestry?: readonly Element[];
  private readonly traversal: { nodes: number; readonly deriving: Set<Node> };

  constructor(
    readonly element: Element,
    readonly parent?: Node,
  ) {
    this.traversal = parent?.traversal ?? { nodes: 0, deriving: new Set() };
    limitItems(++this.traversal.nodes, element.at);
  }

  /** The first of these tags in this element, or else in the elements that it is derived from. */
  find(...tags: string[]): Element | undefined {
    for (const { children } of this.lineage()) {
      const tag = tags.find((tag) => children.has(tag));
      if (tag) return children.get(tag)?.[0];
    }
    return undefined;
  }

  require(tag: string): Element {
    return this.find(tag) ?? refuse(this.element, `<${this.element.tag}> has no <${tag}>`);
  }

  /** Reads a property, such as `<access>`, that an enclosing element may give as a default. */
  stated<Value>(tag: string, read: (element: Element) => Value): Stated<Value> | undefined {
    const own = this.find(tag);
    if (own) return { value: read(own), at: own.at, inherited: false };
    const outer = this.parent?.stated(tag, read);
    return outer && { value: outer.value, at: this.require('name').at, inherited: true };
  }

  /** A device's peripherals, a peripheral's or cluster's registers and clusters, or a register's fields. */
  get children(): Node[] {
    const list = this.element.tag === 'cluster' ? this.lineage() : [this.find('peripherals', 'registers', 'fields')];
    return (this.members ??= list
      .flatMap((holder) =>
        ['peripheral', 'cluster', 'register', 'field'].flatMap((tag) => holder?.children.get(tag) ?? []),
      )
      .map((element) => new Node(element, this)));
  }

  /** This element, followed by the elements that it is derived from. */
  private lineage(): readonly Element[] {
    if (this.ancestry) return this.ancestry;
    const { element, traversal } = this;
    if (traversal.deriving.has(this)) refuse(element, `this <${element.tag}> is derived from itself`);
    limitDepth(traversal.deriving.add(this).size, element.at);
    this.ancestry = [element, ...(this.original()?.lineage() ?? [])];
    limitDepth(this.ancestry.length, element.at);
    traversal.deriving.delete(this);
    return this.ancestry;
  }

  private child(name: string): Node | undefined {
    this.byName ??= new Map(this.children.map((node) => [node.element.children.get('name')?.[0].text, node]));
    return this.byName.get(name);
  }

  private original(): Node | undefined {
    const path = this.element.attributes.derivedFrom;
    if (path === undefined) return undefined;
    for (let scope = this.parent; scope; scope = scope.parent) {
      const found = path.split('.').reduce<Node | undefined>((node, name) => node?.child(name), scope);
      if (found && found !== this) return found;
    }
    return refuse(this.element, `there is no ${path} to derive from`);
  }
}

function indicesOf(node: Node, count: number): string[] {
  const list = node.find('dimIndex')?.text ?? '0-';
  const [, first] = /^(\d+|[A-Z])-\w*$/.exec(list) ?? [];
  if (!first) return list.split(',').map((index) => index.trim());
  return Array.from({ length: count }, (_, step) =>
    /\d/.test(first) ? `${Number(first) + step}` : String.fromCharCode(first.charCodeAt(0) + step),
  );
}

function bitsOf(field: Node): BitRange & { bitsAt: number } {
  const element = field.find('bitRange', 'lsb', 'bitOffset') ?? field.require('bitOffset');
  const between = (low: number, high: number): BitRange & { bitsAt: number } => ({
    shift: low,
    width: high - low + 1,
    bitsAt: element.at,
  });
  if (element.tag === 'lsb') return between(numberIn(element), numberIn(field.require('msb')));
  if (element.tag === 'bitOffset') {
    const width = field.find('bitWidth');
    return between(numberIn(element), numberIn(element) + (width ? numberIn(width) : 1) - 1);
  }
  const [, high, low] = /^\[(\d+):(\d+)\]$/.exec(element.text) ?? refuse(element, 'write a <bitRange> as [7:4]');
  return between(Number(low), Number(high));
}

/** What a register or cluster gets from the peripheral and the clusters that enclose it. */
interface Enclosing {
  readonly peripheral: string;
  readonly base: number;
  readonly isCopy: boolean;
  readonly fullName: (name: string) => string;
}

class SvdReader {
  private count = 0;

  *entries(device: Node): Iterable<Entry> {
    for (const peripheral of device.children) {
      for (const [name, step] of this.copies(peripheral)) {
        const base = numberIn(peripheral.require('baseAddress')) + step;
        const isCopy = step > 0 || !peripheral.element.children.has('registers');
        const [before, after] = ['prependToName', 'appendToName']
          .map((tag) => peripheral.find(tag))
          .map((affix) => (affix ? wordIn(affix) : ''));
        const fullName = (own: string): string => before + own + after;
        yield* this.registersIn(peripheral, { peripheral: name, base, isCopy, fullName }, 0);
      }
    }
  }

  /** For each element of a `<dim>` array, its name and its offset from the first element. */
  private copies(node: Node): [name: string, step: number][] {
    const [name, { at }] = [wordIn(node.require('name')), node.require('name')];
    const dim = name.includes('%s') ? node.find('dim') : undefined;
    const count = dim ? numberIn(dim) : 1;
    limitItems((this.count += Math.max(count, 1)), at);
    if (!dim) return [[name, 0]];
    const increment = numberIn(node.require('dimIncrement'));
    const indices = indicesOf(node, count);
    if (indices.length !== count) refuse(dim, `<dim> is ${count}, but <dimIndex> lists ${indices.length}`);
    return indices.map((index, step) => [name.replace(/\[%s\]|%s/, () => index), step * increment]);
  }

  private *registersIn(owner: Node, enclosing: Enclosing, depth: number): Iterable<Entry> {
    limitDepth(depth, owner.element.at);
    for (const node of owner.children) {
      const offset = node.require('addressOffset');
      for (const [name, step] of this.copies(node)) {
        const address = enclosing.base + numberIn(offset) + step;
        if (node.element.tag === 'cluster') {
          const isCopy = enclosing.isCopy || step > 0 || node.element.attributes.derivedFrom !== undefined;
          yield* this.registersIn(node, { ...enclosing, peripheral: name, base: address, isCopy }, depth + 1);
        } else
          yield {
            name: enclosing.fullName(name),
            value: address,
            valueAt: offset.at,
            ...this.describe(node, enclosing),
          };
      }
    }
  }

  private describe(register: Node, { peripheral, isCopy }: Enclosing): Omit<Entry, 'name'> {
    const size = register.stated('size', numberIn);
    const fields = register.children.flatMap((field) => this.fieldsOf(field));
    return {
      at: register.require('name').at,
      confidence: Confidence.register,
      bytes: size && Math.ceil(size.value / 8),
      owner: { name: peripheral, isCopy },
      details: {
        access: register.stated('access', accessIn),
        reset: register.stated('resetValue', numberIn),
        resetMask: register.stated('resetMask', numberIn)?.value,
        fields,
        listsAllFields: true,
      },
    };
  }

  private fieldsOf(field: Node): FieldEntry[] {
    const bits = bitsOf(field);
    const { at } = field.require('name');
    const access = field.stated('access', accessIn);
    return this.copies(field).map(([name, step]) => ({ name, at, ...bits, shift: bits.shift + step, access }));
  }
}

const UNCOMPARED_TAGS = [
  'interrupt',
  'addressBlock',
  'enumeratedValues',
  'readAction',
  'modifiedWriteValues',
  'writeConstraint',
];

function noteUncompared({ tag, children }: Element, uncompared: Set<string>): void {
  if (UNCOMPARED_TAGS.includes(tag)) uncompared.add(`<${tag}>`);
  else for (const child of [...children.values()].flat()) noteUncompared(child, uncompared);
}

export function readSvd(text: string, uncompared: Set<string>): Entry[] {
  const root = parseXml(text);
  noteUncompared(root, uncompared);
  if (root.tag !== 'device') refuse(root, `the outermost element is <${root.tag}>, not <device>`);
  return [...new SvdReader().entries(new Node(root))];
}
