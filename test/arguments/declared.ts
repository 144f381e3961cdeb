// Asks the compiler what the two entries make public.
import { join } from 'node:path';
import { createProgram, ts } from '../compiler.js';

const ENTRIES = ['runtime', 'generator'].map((folder) => join(import.meta.dirname, '../..', folder, 'index.ts'));

const isPublic = (node) =>
  !(node.name && ts.isPrivateIdentifier(node.name)) &&
  !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier) &&
  !ts.getJSDocTags(node).some((tag) => tag.tagName.text === 'internal');

/**
 * Every function, constructor, method and setter that takes an argument, by a name such as `Pin.drive`.
 * Each has a list with an item for each parameter: the names of its options, or else none.
 */
export function declaredSurface() {
  const settings = { module: ts.ModuleKind.NodeNext, lib: ['lib.es2023.d.ts'], types: [], strict: true };
  const program = createProgram(ENTRIES, settings);
  const checker = program.getTypeChecker();
  const surface = {};

  function optionsOf(parameter) {
    const type = checker.getNonNullableType(checker.getTypeAtLocation(parameter));
    const isOptions = (each) => /Options$|CpuState/.test(checker.typeToString(each));
    const members = (type.isUnion() ? type.types : [type]).filter(isOptions).flatMap((each) => each.getProperties());
    return members.map(({ name }) => name).sort();
  }

  /** A class's members, and those of a base class that is only there to split its file. */
  function membersOf(node) {
    const bases = checker.getTypeAtLocation(node).getBaseTypes();
    const hidden = bases.filter(({ symbol }) => symbol.name.startsWith('Base'));
    return [...node.members, ...hidden.flatMap(({ symbol }) => symbol.valueDeclaration.members)];
  }

  function add(name, { parameters }) {
    if (parameters?.length > 0) surface[name] = parameters.map(optionsOf);
  }

  for (const entry of ENTRIES) {
    for (const exported of checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))) {
      // A constant may stand for a class, as `Machine` does.
      const symbol = checker.getAliasedSymbol(exported);
      const type = checker.getTypeOfSymbol(symbol);
      for (const node of (type.getConstructSignatures().length > 0 ? type.symbol : symbol).declarations) {
        if (!ts.isClassDeclaration(node)) add(exported.name, node.initializer ?? node);
        // Only the library constructs errors and peripherals.
        else if (!/(Error|Stub)$/.test(exported.name)) {
          for (const member of membersOf(node).filter(isPublic)) {
            add(member.name ? `${exported.name}.${member.name.getText()}` : `new ${exported.name}`, member);
          }
        }
      }
    }
  }
  return surface;
}
