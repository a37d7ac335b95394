/** The selectors of `Get`, and how a connection answers each: it has no window, and runs no script. */
import type { ConnectionSelector } from '../environment.js';
import { unmetNeed } from '../limits.js';
import { asMoment } from '../values/conversions.js';
import { Decimal, fromBig } from '../values/decimal.js';
import { Moment, numberValue, type Value } from '../values/value.js';
import type { Context } from './definition.js';

export interface Selector {
  /** Its number in a file. */
  readonly id: number;
  readonly name: string;
  /** Absent where there is no answer. `need` then says why, as the end of "it needs ...". */
  readonly answer?: (context: Context) => Value;
  readonly need?: string;
  /** What the answer asks of the environment. */
  readonly asks?: ConnectionSelector;
  /** The answer, where it never changes. */
  readonly fixed?: string | number;
  readonly isVolatile?: boolean;
}

function ask({ environment }: Context, selector: ConnectionSelector): Value {
  const answer = environment.get(selector);
  if (answer === undefined) throw unmetNeed(`a record or an account that is not at hand (Get(${selector}))`);
  return answer;
}

function asked(ids: Partial<Record<ConnectionSelector, number>>): Selector[] {
  return (Object.entries(ids) as [ConnectionSelector, number][]).map(([name, id]) => ({
    ...{ id, name, asks: name },
    answer: (context) => ask(context, name),
  }));
}

function clock(id: number, name: string, kind: Moment['kind']): Selector {
  const answer = (context: Context): Value => {
    const moment = asMoment(ask(context, 'CurrentTimestamp'), kind, context.locale);
    return moment instanceof Moment ? new Moment(kind, moment.amount) : moment;
  };
  return { id, name, answer, asks: 'CurrentTimestamp', isVolatile: true };
}

function fixed(answer: string | number, ids: Record<string, number>): Selector[] {
  const value = typeof answer === 'string' ? answer : new Decimal(answer);
  return Object.entries(ids).map(([name, id]) => ({ id, name, fixed: answer, answer: () => value }));
}

function needing(need: string, ids: Record<string, number>): Selector[] {
  return Object.entries(ids).map(([name, id]) => ({ id, name, need: `${need} (Get(${name}))` }));
}

const changing = (id: number, name: string, answer: () => Value): Selector => ({ id, name, answer, isVolatile: true });

function bySystem(id: number, name: string, mac: number, windows: number, linux: number): Selector {
  const { platform } = process;
  return { id, name, answer: () => new Decimal(platform === 'darwin' ? mac : platform === 'win32' ? windows : linux) };
}

/** FileMaker counts UTC from the start of day 1. */
const MILLISECONDS_TO_1970 = 62_135_596_800_000;
const utcMicroseconds = (): bigint =>
  BigInt(MILLISECONDS_TO_1970 + Date.now()) * 1000n + ((process.hrtime.bigint() / 1000n) % 1000n);
const uuidNumber = (): Decimal =>
  fromBig(BigInt(`0x${Buffer.from(crypto.getRandomValues(new Uint8Array(24))).toString('hex')}`));

export const SELECTORS: readonly Selector[] = [
  ...asked({ FileName: 5, FilePath: 40, FileSize: 6, AccountName: 32, UserName: 31 }),
  ...asked({ AccountPrivilegeSetName: 94, CurrentPrivilegeSetName: 34, RecordID: 37, RecordModificationCount: 38 }),
  ...asked({ RecordNumber: 20, ActiveRecordNumber: 121, FoundCount: 7, TotalRecordCount: 19 }),
  clock(2, 'CurrentDate', 'date'),
  clock(29, 'CurrentTime', 'time'),
  clock(63, 'CurrentTimestamp', 'timestamp'),
  clock(60, 'CurrentHostTimestamp', 'timestamp'),
  changing(104, 'CurrentTimeUTCMilliseconds', () => numberValue(MILLISECONDS_TO_1970 + Date.now())),
  changing(133, 'CurrentTimeUTCMicroseconds', () => numberValue(utcMicroseconds())),
  changing(101, 'UUID', () => crypto.randomUUID().toUpperCase()),
  changing(122, 'UUIDNumber', uuidNumber),
  { id: 68, name: 'CalculationRepetitionNumber', answer: ({ repetition }) => new Decimal(repetition) },
  bySystem(16, 'SystemPlatform', 1, -2, 8),
  bySystem(105, 'Device', 1, 2, 6),
  { id: 115, name: 'ApplicationArchitecture', answer: () => (process.arch === 'x64' ? 'x86_64' : process.arch) },

  // An ODBC or JDBC client of the version whose rules are followed here.
  ...fixed('xDBC 26.0.3', { ApplicationVersion: 1 }),
  ...fixed('English', { ApplicationLanguage: 59 }),
  ...fixed('TCP/IP', { NetworkProtocol: 36 }),
  // What FileMaker Server is recorded to answer while nothing is active, open, sorted or installed.
  ...fixed(0, { WindowMode: 13, ActiveModifierKeys: 35, ActivePortalRowNumber: 17, ActiveRepetitionNumber: 21 }),
  ...fixed(0, { SortState: 27, RequestCount: 22, RequestOmitState: 76, RecordOpenCount: 78, RecordOpenState: 79 }),
  ...fixed(0, { LastError: 3, LastMessageChoice: 33, ErrorCaptureState: 71, UseSystemFormatsState: 84 }),
  ...fixed(0, { HighContrastState: 44, TouchKeyboardState: 117, TextRulerVisible: 82, ScriptAnimationState: 109 }),
  ...fixed('', { ActiveFieldName: 4, ActiveFieldContents: 39, ActiveFieldTableName: 56, ActiveLayoutObjectName: 88 }),
  ...fixed('', {
    ActiveSelectionSize: 57,
    ActiveSelectionStart: 58,
    PageNumber: 15,
    PageCount: 125,
    QuickFindText: 96,
  }),
  ...fixed('', { ScriptName: 26, ScriptParameter: 62, ScriptResult: 80, LastErrorDetail: 41, LastErrorLocation: 134 }),
  ...fixed('', { TriggerModifierKeys: 91, TriggerKeystroke: 92, TriggerGestureInfo: 107, TriggerExternalEvent: 116 }),
  ...fixed('', { SystemAppearance: 45, CustomMenuSetName: 86, InstalledFMPlugins: 100, NetworkType: 111 }),
  ...fixed('', { RegionMonitorEvents: 119, GuidedAccessState: 141, OpenDataFileInfo: 123, LastStepTokensUsed: 135 }),
  ...fixed('', { AccountGroupName: 120, SessionIdentifier: 129 }),
  ...fixed('0\r', { TriggerCurrentPanel: 97, TriggerTargetPanel: 98 }),

  ...needing('a window', {
    ...{ WindowName: 48, WindowHeight: 49, WindowLeft: 50, WindowTop: 51, WindowVisible: 52, WindowWidth: 53 },
    ...{ WindowDesktopHeight: 64, WindowDesktopWidth: 65, WindowContentHeight: 66, WindowContentWidth: 67 },
    ...{ WindowZoomLevel: 85, WindowStyle: 99, WindowOrientation: 106, WindowUUID: 140, StatusAreaState: 46 },
    ...{ MenubarState: 118, AllowFormattingBarState: 83, ModifiedFields: 110, SortOrder: 142 },
  }),
  ...needing('a layout', { LayoutName: 10, LayoutNumber: 11, LayoutCount: 9, LayoutTableName: 61 }),
  ...needing('a layout', { LayoutAccess: 42, LayoutViewState: 47 }),
  ...needing('a screen', { ScreenDepth: 23, ScreenHeight: 24, ScreenWidth: 25, ScreenScaleFactor: 113 }),
  ...needing('a script', { AllowAbortState: 70, TransactionOpenState: 132, RevertTransactionOnErrorState: 136 }),
  ...needing("facts about the user's computer", {
    ...{ DesktopPath: 72, DocumentsPath: 73, DocumentsPathListing: 93, PreferencesPath: 77, TemporaryPath: 89 },
    ...{ FileMakerPath: 74, SystemDrive: 81, CacheFileName: 130, CacheFilePath: 131, SystemStorageAvailable: 137 },
    ...{ SystemLanguage: 12, SystemVersion: 28, SystemNICAddress: 54, SystemIPAddress: 55, SystemLocaleElements: 126 },
    ...{ PersistentID: 102, PrinterName: 18, InstalledFMPluginsAsJSON: 128 },
  }),
  ...needing("facts about FileMaker's host", {
    ...{ HostName: 8, HostIPAddress: 75, HostApplicationVersion: 90, MultiUserState: 14, UserCount: 30 },
    ...{ ConnectionState: 103, ConnectionAttributes: 112, DBEngineVersion: 87, StudioDatasource: 138 },
  }),
  ...needing('settings that are not read from the file', {
    ...{ RecordAccess: 43, CurrentExtendedPrivileges: 69, AccountExtendedPrivileges: 95, AccountType: 124 },
    ...{ AccountPasswordDaysRemaining: 139, EncryptionState: 108, FileLocaleElements: 127 },
  }),
];

/** What earlier versions called a selector, with its number. */
const FORMER_NAMES = {
  portalrownumber: 17,
  privilegesetname: 34,
  lastodbcerror: 41,
  lastexternalerrordetail: 41,
  highcontrastcolor: 45,
  extendedprivileges: 69,
};

const KNOWN = new Map<number | string, Selector>();
for (const selector of SELECTORS) KNOWN.set(selector.id, selector).set(selector.name.toLowerCase(), selector);
for (const [name, id] of Object.entries(FORMER_NAMES)) KNOWN.set(name, KNOWN.get(id)!);

export function findSelector(idOrName: number | string): Selector | undefined {
  return KNOWN.get(typeof idOrName === 'string' ? idOrName.toLowerCase() : idOrName);
}
