// Finds what a program that was written against one entry's types could no longer do with another's.
// TypeScript's assignability cannot be used: it treats two copies of a class with private members as different types.
import { createProgram, ts } from '../compiler.js';

const OPTIONS = { strict: true, module: ts.ModuleKind.NodeNext, lib: ['lib.es2023.d.ts'], types: [] };

const hasModifier = (symbol, flag) => symbol.declarations?.some((node) => ts.getCombinedModifierFlags(node) & flag);
const isOptional = (symbol) => (symbol.flags & ts.SymbolFlags.Optional) !== 0;
const isPublished = (symbol) =>
  !hasModifier(symbol, ts.ModifierFlags.Private) &&
  !/^(#|__@)/.test(symbol.name) &&
  !symbol.declarations?.some((node) => ts.getJSDocTags(node).some(({ tagName }) => tagName.text === 'internal'));
const isWritable = (symbol) =>
  symbol.flags & ts.SymbolFlags.Accessor
    ? (symbol.flags & ts.SymbolFlags.SetAccessor) !== 0
    : !hasModifier(symbol, ts.ModifierFlags.Readonly);
const alternativesOf = (type) => (type.isUnion() ? type.types : [type]);

/** `given` is true for a value that the program gives us, and false for one that it gets. */
class Comparison {
  results = new Map();

  constructor(program) {
    this.program = program;
    this.checker = program.getTypeChecker();
  }

  /** The breaks, each as the path to it and a reason. */
  types(old, now, given) {
    const key = `${old.id} ${now.id} ${given}`;
    // Ends the recursion for a type that refers to itself.
    if (!this.results.has(key)) this.results.set(key, []).set(key, this.newTypes(old, now, given));
    return this.results.get(key);
  }

  newTypes(old, now, given) {
    const { checker } = this;
    if (old === now) return [];
    if (old.isUnion() || now.isUnion()) return this.unions(old, now, given);
    if (old.flags & ts.TypeFlags.Instantiable && now.flags & ts.TypeFlags.Instantiable) return [];
    if (this.isBuiltIn(old) && old.symbol === now.symbol && old.target) {
      const typeArguments = checker.getTypeArguments(now);
      return checker.getTypeArguments(old).flatMap((type, index) => this.types(type, typeArguments[index], given));
    }
    const isOurs = (type) => type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection) && !this.isBuiltIn(type);
    if (isOurs(old) && isOurs(now)) return [...this.members(old, now, given), ...this.signatures(old, now, given)];
    const [from, to] = given ? [old, now] : [now, old];
    return checker.isTypeAssignableTo(from, to) ? [] : [this.changed(old, now)];
  }

  isBuiltIn({ symbol }) {
    return symbol?.declarations?.some((node) => this.program.isSourceFileDefaultLibrary(node.getSourceFile()));
  }

  changed(old, now) {
    return `: was ${this.checker.typeToString(old)}, is ${this.checker.typeToString(now)}`;
  }

  unions(old, now, given) {
    const [olds, nows] = [alternativesOf(old), alternativesOf(now)];
    // A list of names, such as the diagnostics' codes, may grow but not shrink.
    const names = olds.filter((type) => type.isStringLiteral());
    const results = nows.filter((type) => !(type.isStringLiteral() && names.length > 1));
    const attempts = [
      ...(given ? olds : names).map((type) => nows.map((other) => this.types(type, other, true))),
      ...(given ? [] : results).map((type) => olds.map((other) => this.types(other, type, false))),
    ];
    return attempts
      .filter((each) => each.every((breaks) => breaks.length > 0))
      .flatMap((each) => each.find(([first]) => !first.startsWith(':')) ?? [this.changed(old, now)]);
  }

  members(old, now, given) {
    const { checker } = this;
    const [olds, nows] = [old, now].map(
      (type) =>
        new Map(
          checker
            .getPropertiesOfType(type)
            .filter(isPublished)
            .map((member) => [member.name, member]),
        ),
    );
    // Only the library makes instances of its classes, even those that the program passes back in.
    const isGiven = given && !((old.symbol?.flags ?? 0) & ts.SymbolFlags.Class);
    const breaks = [...olds].flatMap(([name, before]) => {
      const after = nows.get(name);
      if (!after) return [`.${name}: is gone`];
      if (isOptional(before) !== isOptional(after) && isOptional(before) === isGiven) {
        return [`.${name}: is now ${isGiven ? 'required' : 'optional'}`];
      }
      if (!isGiven && isWritable(before) && !isWritable(after)) return [`.${name}: is now read-only`];
      const inside = this.types(checker.getTypeOfSymbol(before), checker.getTypeOfSymbol(after), isGiven);
      return inside.map((text) => `.${name}${text}`);
    });
    const added = isGiven ? [...nows].filter(([name, member]) => !olds.has(name) && !isOptional(member)) : [];
    const [items, newItems] = [old, now].map((type) => type.getStringIndexType());
    return [
      ...breaks,
      ...added.map(([name]) => `.${name}: is new and required`),
      ...(items && newItems ? this.types(items, newItems, isGiven).map((text) => `[]${text}`) : []),
    ];
  }

  signatures(old, now, given) {
    return [ts.SignatureKind.Call, ts.SignatureKind.Construct].flatMap((kind) =>
      this.checker.getSignaturesOfType(old, kind).flatMap((before) => {
        if (before.declaration && hasModifier(before.declaration.symbol, ts.ModifierFlags.Private)) return [];
        const attempts = this.checker.getSignaturesOfType(now, kind).map((after) => this.call(before, after, given));
        return attempts.some((breaks) => breaks.length === 0) ? [] : (attempts[0] ?? ['(): is gone']);
      }),
    );
  }

  call(old, now, given) {
    if (!given && now.minArgumentCount > old.minArgumentCount) return ['(): needs more arguments'];
    const parameters = old.parameters.flatMap(({ name }, index) => {
      if (index >= now.parameters.length) return [`(${name}): is gone`];
      const [before, after] = [old, now].map((signature) => signature.getTypeParameterAtPosition(index));
      return this.types(before, after, !given).map((text) => `(${name})${text}`);
    });
    const isIgnored = old.getReturnType().flags & ts.TypeFlags.Void && !given;
    const result = isIgnored ? [] : this.types(old.getReturnType(), now.getReturnType(), given);
    return [...parameters, ...result.map((text) => `()${text}`)];
  }
}

export function typeBreaks(oldEntry, newEntry) {
  const program = createProgram([oldEntry, newEntry], OPTIONS);
  const comparison = new Comparison(program);
  const { checker } = comparison;
  const [olds, nows] = [oldEntry, newEntry].map((entry) => {
    const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)));
    return new Map(exported.map((symbol) => [symbol.name, symbol]));
  });
  const targetOf = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const isValue = (symbol) =>
    targetOf(symbol).flags & ts.SymbolFlags.Value && !symbol.declarations.some(ts.isTypeOnlyExportDeclaration);
  return [...olds].flatMap(([name, old]) => {
    const now = nows.get(name);
    if (!now || (isValue(old) && !isValue(now))) return [`${name}: is gone`];
    // A type that is not a value is compared where a function takes it or gives it.
    if (!isValue(old)) return [];
    const [before, after] = [old, now].map((symbol) => checker.getTypeOfSymbol(targetOf(symbol)));
    return comparison.types(before, after, false).map((text) => name + text);
  });
}
