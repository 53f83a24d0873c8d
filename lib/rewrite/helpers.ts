// The helpers that compilers, bundlers and coverage tools add to a file. None is hooked or traced.
// A helper is known by its whole name, and where a person might choose that name too, also by its text.
import type { AnyNode } from 'acorn';
import { pathOf } from './syntax';

/** Babel's `_classCallCheck`, SWC's `_class_call_check` and a second copy's `_classCallCheck2` are one name. */
function spelling(name: string): string {
  return name
    .replace(/\$?\d+(?:R|_r)?$/, '')
    .replace(/(?<=[^_])_/g, '')
    .toLowerCase();
}

const namesIn = (list: string): string[] => list.trim().split(/\s+/).map(spelling);

const OF_BABEL_AND_SWC = `
  _applyDecoratedDescriptor _applyDecs applyDecs applyDecs2203Factory applyDecs2203RFactory
  applyDecs2301Factory _arrayLikeToArray _arrayWithHoles _arrayWithoutHoles _assertClassBrand
  _assertThisInitialized _asyncGeneratorDelegate _asyncToGenerator asyncGeneratorStep
  AsyncFromSyncIterator _awaitAsyncGenerator _checkInRHS _checkPrivateRedeclaration
  _classApplyDescriptorDestructure _classApplyDescriptorDestructureSet _classApplyDescriptorGet
  _classApplyDescriptorSet _classApplyDescriptorUpdate _classCallCheck _classCheckPrivateStaticAccess
  _classCheckPrivateStaticFieldDescriptor _classExtractFieldDescriptor _classNameTDZError
  _classPrivateFieldDestructure _classPrivateFieldDestructureSet _classPrivateFieldGet
  _classPrivateFieldInit _classPrivateFieldInitSpec _classPrivateFieldLooseBase
  _classPrivateFieldLooseKey _classPrivateFieldSet _classPrivateFieldUpdate _classPrivateGetter
  _classPrivateMethodGet _classPrivateMethodInit _classPrivateMethodInitSpec _classPrivateMethodSet
  _classPrivateSetter _classStaticPrivateFieldDestructure _classStaticPrivateFieldDestructureSet
  _classStaticPrivateFieldSpecGet _classStaticPrivateFieldSpecSet _classStaticPrivateFieldUpdate
  _classStaticPrivateMethodGet _classStaticPrivateMethodSet _createForOfIteratorHelper
  _createForOfIteratorHelperLoose _defineEnumerableProperties dispose_SuppressedError
  _getRequireWildcardCache _importDeferProxy _inheritsLoose _initializerDefineProperty
  _initializerWarningHelper _interopRequireDefault _interopRequireWildcard _isNativeReflectConstruct
  _iterableToArrayLimit _iterableToArrayLimitLoose _maybeArrayLike _newArrowCheck _nonIterableRest
  _nonIterableSpread _nullishReceiverError _objectDestructuringEmpty _objectSpreadProps
  _objectWithoutProperties _objectWithoutPropertiesLoose _OverloadYield _possibleConstructorReturn
  _regeneratorAsync _regeneratorAsyncGen _regeneratorAsyncIterator _regeneratorDefine _regeneratorKeys
  _regeneratorRuntime _regeneratorValues _skipFirstGeneratorNext _slicedToArray _slicedToArrayLoose
  _superPropBase _superPropGet _superPropSet _taggedTemplateLiteral _taggedTemplateLiteralLoose _tdz
  _temporalRef _temporalUndefined _toConsumableArray _toPropertyKey _unsupportedIterableToArray
  _usingCtx _wrapAsyncGenerator _wrapNativeSuper _ts_add_disposable_resource _ts_decorate
  _ts_dispose_resources _ts_generator _ts_metadata _ts_param _ts_rewrite_relative_import_extension
  _tsRewriteRelativeImportExtensions _ts_values`;

const OF_TYPESCRIPT = `
  __addDisposableResource __asyncDelegator __asyncGenerator __asyncValues __awaiter
  __classPrivateFieldGet __classPrivateFieldIn __classPrivateFieldSet __createBinding
  __disposeResources __esDecorate __exportStar __importDefault __importStar __makeTemplateObject
  __propKey __rewriteRelativeImportExtension __runInitializers __setFunctionName __setModuleDefault
  __spreadArray __spreadArrays`;

const OF_ESBUILD = `
  __accessCheck __callDispose __commonJS __commonJSMin __copyProps __decorateClass __decorateElement
  __decorateParam __decoratorContext __decoratorMetadata __decoratorStart __defNormalProp __defProp
  __defProps __earlyAccess __esm __esmMin __expectFn __forAwait __getOwnPropDesc __getOwnPropDescs
  __getOwnPropNames __getOwnPropSymbols __getProtoOf __hasOwnProp __knownSymbol __objRest __privateAdd
  __privateGet __privateIn __privateMethod __privateSet __privateWrapper __propIsEnum __publicField
  __reExport __reflectGet __reflectSet __restKey __spreadProps __spreadValues __superGet __superSet
  __superWrapper __toBinaryNode __toCommonJS __toESM __yieldStar`;

const OF_OTHER_TOOLS = `
  _interopDefault _interopDefaultCompat _interopDefaultLegacy _interopNamespace _interopNamespaceCompat
  _interopNamespaceDefault _interopNamespaceDefaultOnly __toDynamicImportESM __webpack_require__
  _getJestObj`;

const UNMISTAKABLE = new Set(
  [OF_BABEL_AND_SWC, OF_TYPESCRIPT, OF_ESBUILD, OF_OTHER_TOOLS].flatMap(namesIn),
);

function bySpelling(signs: Record<string, RegExp>): ReadonlyMap<string, RegExp> {
  return new Map(
    Object.entries(signs).flatMap(([list, sign]) => namesIn(list).map((name) => [name, sign])),
  );
}

/** What the declaration must contain for the name to be a helper's. */
const SIGNS_IN_DECLARATION = bySpelling({
  '_asyncGenerator AsyncGenerator': /\._invoke\s*=/,
  _asyncIterator: /not async iterable/,
  _awaitValue: /this\.wrapped\s*=/,
  _callSpread: /\.apply\b|\.call\b/,
  '_callSuper _construct _createSuper': /_is_?native_?reflect_?construct/i,
  _createClass: /_defineProperties[\d$]*\(/,
  _decorate: /initializeInstanceElements/,
  _defaults: /getOwnPropertyNames[^]*\.configurable/,
  _defineAccessor: /configurable[^]*\]\s*=[^]*Object\.defineProperty/,
  _defineProperties: /["']value["']\s*in\b/,
  _defineProperty: /\bin\b[^]*Object\.defineProperty[^]*writable/,
  _dispose: /SuppressedError/,
  _export: /\bin\b[^]*Object\.defineProperty[^]*enumerable[^]*\bget\b/,
  _exportStar: /["']default["'][^]*Object\.defineProperty/,
  _extends: /_extends[\d$]*\s*=\s*Object\.assign/,
  '_get set': /_super_?prop_?base/i,
  '_getPrototypeOf _setPrototypeOf': /Object\.setPrototypeOf[^]*__proto__/,
  _inherits: /Super expression must/,
  _instanceof: /Symbol\.hasInstance/,
  _isNativeFunction: /\[native code\]/,
  _iterableToArray: /@@iterator|\[object Arguments\]/,
  _jsx: /REACT_ELEMENT_TYPE/,
  _objectSpread: /arguments[^]*_define_?property/i,
  ownKeys:
    /getOwnPropertySymbols[^]*\.enumerable[^]*push\.apply|ownKeys = Object\.getOwnPropertyNames/,
  extendStatics: /extendStatics\s*=\s*Object\.setPrototypeOf/,
  _SuppressedError: /typeof SuppressedError/,
  '_readOnlyError _writeOnlyError': /["'] is (?:read|write)-only/,
  _regenerator: /GeneratorFunction/,
  _set: /failed to set property/,
  _setFunctionName: /\.description[^]*["']name["']/,
  _templateObject: /_tagged_?template_?literal/i,
  _toArray: /_non_?iterable_?rest/i,
  _toPrimitive: /@@toPrimitive must/,
  _toSetter: /defineProperty\(\{\},\s*["']_["']/,
  _typeof: /helpers - typeof|\.constructor\s*===\s*Symbol/,
  _update: /\bget _\(\)/,
  _using: /using declarations can/,
  _wrapRegExp: /(?:Babel|Wrapped)RegExp/,
  __assign: /__assign[\d$]*\s*=\s*Object\.assign/,
  __async: /new Promise[^]*\.throw\(/,
  __await: /this\[1\]\s*=|this instanceof __await/,
  '__create __freeze __pow': /=\s*(?:Object|Math)\.\w+$/,
  __decorate: /Reflect\.decorate/,
  '__export __exportAll': /__defProp|exports\.hasOwnProperty/,
  __extends: /extendStatics/,
  __generator: /\btrys\b/,
  __glob: /Module not found in bundle/,
  __metadata: /Reflect\.metadata/,
  // Programs also declare a `__name` that does nothing, for code that is sent to a browser or a worker.
  __name: /__defProp|=\s*\(?(\w+)\)?\s*=>\s*\1$/,
  __template: /__defProp/,
  __param: /decorator\(target,\s*key,\s*paramIndex/,
  '__read __values': /typeof Symbol[^]*Symbol\.iterator/,
  __require: /Dynamic require of|createRequire/,
  __rest: /hasOwnProperty[^]*getOwnPropertySymbols/,
  __spread: /__read\(/,
  __toBinary: /Uint8Array\(128\)/,
  __typeError: /throw TypeError\(/,
  __using: /__knownSymbol/,
});

/**
 * Helpers with no distinctive text of their own. Each is recognized by other code that the file must contain.
 */
const SIGNS_IN_FILE = bySpelling({
  '_identity checkInRHS setFunctionName toPrimitive toPropertyKey': /function _apply_?decs/i,
  [`old_applyClassDecs old_applyMemberDec old_applyMemberDecs old_assertCallable old_assertMetadataKey
    old_assertNotFinished old_assertValidReturnValue old_convertMetadataMapToFinal old_getInit
    old_createAddInitializerMethod old_createMetadataMethodsForProperty old_memberDec
    old_pushInitializers`]: /function old_applyMemberDecs\(/,
  _throw: /_throw\(new TypeError\("Cannot destructure/,
  [`_addElementPlacement _coalesceClassElements _coalesceGetterSetter _createElementDescriptor
    _decorateClass _decorateConstructor _decorateElement _defineClassElement _disallowProperty
    _fromClassDescriptor _fromElementDescriptor _getDecoratorsApi _hasDecorators
    _initializeClassElements _initializeInstanceElements _isDataDescriptor _optionalCallableProperty
    _runClassFinishers _toClassDescriptor _toElementDescriptor _toElementDescriptors
    _toElementFinisherExtras`]: /function _coalesceGetterSetter\(/,
});

/** The starts of declarations whose names vary. */
const STARTS = [
  // Every helper of TypeScript's, unless it comes from tslib.
  /(__\w+)\s*=\s*\(?this\s*&&\s*this\.\1\b/y,
  // Istanbul's counters.
  /function cov_\w+\(\)\s*\{\s*var path\s*=/y,
  // A lazy import of Babel's or SWC's.
  /function (_\w+)\(\)\s*\{\s*(?:const|var) data\s*=[^;]*\brequire\([^;]*;\s*\1\s*=\s*function/y,
  // Another copy of this package.
  /function \$ad\$*_start\(/y,
];

/** The callback by which Babel copies the exports for an `export *`. */
const EXPORT_STAR =
  /function ?\((\w+)\)\s*\{\s*if ?\(\1 ?=== ?"default" ?\|\| ?\1 ?=== ?"__esModule"\)/y;

/** What TypeScript gives a decorator for reaching a member. */
const DECORATOR_ACCESS = /access: \{ has: obj => /y;

function startsAt(pattern: RegExp, start: number, text: string): boolean {
  pattern.lastIndex = start;
  return pattern.test(text);
}

function declaresHelper(name: string, { start, end }: AnyNode, text: string): boolean {
  const known = spelling(name);
  if (UNMISTAKABLE.has(known)) return true;
  if (SIGNS_IN_DECLARATION.get(known)?.test(text.slice(start, end))) return true;
  if (SIGNS_IN_FILE.get(known)?.test(text)) return true;
  return STARTS.some((pattern) => startsAt(pattern, start, text));
}

/** Whether a node is a helper, declares one, or gives one a method. Nothing inside such a node is the user's. */
export function isHelper(node: AnyNode, text: string): boolean {
  if (node.type === 'FunctionDeclaration' || node.type === 'VariableDeclarator') {
    return node.id?.type === 'Identifier' && declaresHelper(node.id.name, node, text);
  }
  if (node.type === 'FunctionExpression') return startsAt(EXPORT_STAR, node.start, text);
  if (node.type === 'Property') return startsAt(DECORATOR_ACCESS, node.start, text);
  if (node.type !== 'AssignmentExpression') return false;
  const [root = '', key] = pathOf(node.left);
  if (root === '__webpack_require__') return true;
  return (
    key === 'prototype' &&
    /^_?asyncgenerator$/.test(spelling(root)) &&
    /\{\s*return this(?:\._invoke\(.*\))?;?\s*\}$/.test(text.slice(node.right.start, node.end))
  );
}
