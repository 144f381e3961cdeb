// Directives of other assemblers that have no effect here, and those that are refused as unsupported.
import { LineError } from '../line-error.js';
import { argumentsOf, type Command, type Directive, type Pass } from '../pass.js';
import { quoted, textOf } from '../tokens.js';

const all = (names: string, directive: Directive): Record<string, Directive> =>
  Object.fromEntries(names.split(/\s+/).map((name) => [name, directive]));

const ignore: Directive = () => undefined;

const refuse =
  (hint?: string): Directive =>
  (_, { word, head }) => {
    throw new LineError('unsupported', head.column, `${word} is not supported`, hint);
  };

const warnOfMinimumMode: Directive = (pass, { head }) =>
  pass.report(
    new LineError('unsupported', head.column, 'this CPU has no minimum mode; assembling for maximum mode'),
    'warning',
  );

const ON = /^(on|true|1)$/i;

const operandOf = (pass: Pass, command: Command): string => textOf(argumentsOf(command, 1)[0], pass.line.text);

/** Ignores the directive if its operand matches `accepted`, and otherwise runs `otherwise`. */
const only =
  (accepted: RegExp, otherwise: Directive): Directive =>
  (pass, command) => {
    if (!accepted.test(operandOf(pass, command))) otherwise(pass, command);
  };

const cpu: Directive = (pass, command) => {
  const name = operandOf(pass, command).replaceAll('"', '');
  if (!/^(TLCS-?900|900|(TMP)?9[1-6][A-Z])/i.test(name))
    throw new LineError(
      'unsupported',
      command.args[0].column,
      `the CPU ${quoted(name)} is not supported`,
      'this is a TLCS-900',
    );
  pass.cpuName = name.toUpperCase();
};

export function warnOfOctal(pass: Pass, { args }: Command): void {
  if (pass.settings.syntax.leadingZeroIsOctal) return;
  for (const { text, column } of args.flatMap(({ tokens }) => tokens)) {
    if (!/^0+[1-7][0-7]+$/.test(text)) continue;
    const message = `${text} is decimal here, though AS takes it for octal after RELAXED ON`;
    pass.report(
      new LineError('ambiguous', column, message, `for octal write ${text}Q, or else drop the zero`),
      'warning',
    );
  }
}

const SIZE_WORDS = /^(tiny|small|medium|large)$/i;

/** EXTERN is accepted if the source also defines the names, as it does when modules are joined with INCLUDE. */
const external: Directive = (pass, { word, args }) => {
  for (const { text, column } of args.flatMap(({ tokens }) => tokens)) {
    if (SIZE_WORDS.test(text) || pass.find(text)) continue;
    const message = `${word} ${text} needs a linker, and linking is not supported`;
    pass.report(
      new LineError('unsupported', column, message, 'INCLUDE the file that defines it, or give its address with EQU'),
    );
  }
};

export const COMPATIBILITY_DIRECTIVES: Readonly<Record<string, Directive>> = {
  ...all(
    `SUPMODE MODULE SHARED FORWARD SAVE RESTORE NESTMAX OPTION
     LISTING LIST NOLIST PAGE PAGESIZE NEWPAGE EJECT TITLE PRTINIT PRTEXIT MACEXP MACEXP_DFT MACEXP_OVR OUTRADIX
     $MAXIMUM $MAX $SYSTEM $SYS $NORMAL $NOR $LIST $NOLIST $EJECT $TITLE $SAVE $RESTORE $DEBUG $NODEBUG`,
    ignore,
  ),
  CPU: cpu,
  RELAXED: (pass, command) => void (pass.relaxed = ON.test(operandOf(pass, command))),
  MAXMODE: only(ON, warnOfMinimumMode),
  ...all('$MINIMUM $MIN', warnOfMinimumMode),
  SEGMENT: only(/^code$/i, refuse('there is one address space; use ORG')),
  RADIX: only(/^10$/, refuse('mark each number: 1FH or 0x1F')),
  ...all('EXTERN EXTRN', external),
  ...all('MAX MIN NORMAL', refuse('the instruction belongs to older TLCS-900 cores')),
  ...all('STRUCT ENDSTRUCT UNION ENDUNION ENUM NEXTENUM ENUMCONF', refuse('give the values with EQU')),
  ...all('IFUSED IFNUSED IFEXIST IFNEXIST', refuse('use IF or IFDEF')),
  ...all(
    '#INCLUDE #DEFINE #UNDEF #IF #IFDEF #IFNDEF #ELSE #ELIF #ENDIF #PRAGMA',
    refuse('there is no C preprocessor; use INCLUDE, EQU and IF'),
  ),
  ...all(
    'FUNCTION INTSYNTAX CHARSET CODEPAGE SHIFT IRPN PUSHV POPV READ RORG ASSUME EXPECT ENDEXPECT REG DN DT DO',
    refuse(),
  ),
};
