import { foldCase } from './names.js';

/** The global classes and interfaces of PHP up to 8.5 and its common extensions. */
const GLOBAL_CLASSES = new Set(
  `__PHP_Incomplete_Class AddressInfo AllowDynamicProperties APCUIterator AppendIterator ArgumentCountError
  ArithmeticError ArrayAccess ArrayIterator ArrayObject AssertionError Attribute BackedEnum BadFunctionCallException
  BadMethodCallException CachingIterator CallbackFilterIterator ClosedGeneratorException Closure Collator COM
  com_exception CompileError Countable CURLFile CurlHandle CurlMultiHandle CurlShareHandle CURLStringFile DateError
  DateException DateInterval DateInvalidOperationException DateInvalidTimeZoneException
  DateMalformedIntervalStringException DateMalformedPeriodStringException DateMalformedStringException
  DateObjectError DatePeriod DateRangeError DateTime DateTimeImmutable DateTimeInterface DateTimeZone DeflateContext
  DelayedTargetValidation Deprecated Directory DirectoryIterator DivisionByZeroError DomainException DOMAttr
  DOMCdataSection DOMCharacterData DOMChildNode DOMComment DOMDocument DOMDocumentFragment DOMDocumentType
  DOMElement DOMEntity DOMEntityReference DOMException DOMImplementation DOMNamedNodeMap DOMNameSpaceNode DOMNode
  DOMNodeList DOMNotation DOMParentNode DOMProcessingInstruction DOMText DOMXPath DOTNET EmptyIterator Error
  ErrorException Exception FFI Fiber FiberError FilesystemIterator FilterIterator finfo GdFont GdImage Generator
  GlobIterator GMP HashContext Imagick ImagickDraw ImagickException ImagickPixel InfiniteIterator InflateContext
  InternalIterator IntlBreakIterator IntlCalendar IntlChar IntlCodePointBreakIterator IntlDateFormatter
  IntlDatePatternGenerator IntlException IntlGregorianCalendar IntlIterator IntlPartsIterator
  IntlRuleBasedBreakIterator IntlTimeZone InvalidArgumentException Iterator IteratorAggregate IteratorIterator
  JsonException JsonSerializable LengthException LibXMLError LimitIterator Locale LogicException Memcache Memcached
  MemcachedException MessageFormatter MultipleIterator mysqli mysqli_driver mysqli_result mysqli_sql_exception
  mysqli_stmt mysqli_warning NoDiscard NoRewindIterator Normalizer NumberFormatter OpenSSLAsymmetricKey
  OpenSSLCertificate OpenSSLCertificateSigningRequest OuterIterator OutOfBoundsException OutOfRangeException
  OverflowException Override ParentIterator ParseError PDO PDOException PDORow PDOStatement Phar PharData
  PharException PharFileInfo php_user_filter PhpToken PropertyHookType RangeException RecursiveArrayIterator
  RecursiveCachingIterator RecursiveCallbackFilterIterator RecursiveDirectoryIterator RecursiveFilterIterator
  RecursiveIterator RecursiveIteratorIterator RecursiveRegexIterator RecursiveTreeIterator Redis RedisException
  Reflection ReflectionAttribute ReflectionClass ReflectionClassConstant ReflectionConstant ReflectionEnum
  ReflectionEnumBackedCase ReflectionEnumUnitCase ReflectionException ReflectionExtension ReflectionFiber
  ReflectionFunction ReflectionFunctionAbstract ReflectionGenerator ReflectionIntersectionType ReflectionMethod
  ReflectionNamedType ReflectionObject ReflectionParameter ReflectionProperty ReflectionReference ReflectionType
  ReflectionUnionType ReflectionZendExtension Reflector RegexIterator RequestParseBodyException ResourceBundle
  ReturnTypeWillChange RoundingMode RuntimeException SeekableIterator SensitiveParameter SensitiveParameterValue
  Serializable SessionHandler SessionHandlerInterface SessionIdInterface SessionUpdateTimestampHandlerInterface
  Shmop SimpleXMLElement SimpleXMLIterator SNMP SNMPException SoapClient SoapFault SoapHeader SoapParam SoapServer
  SoapVar Socket SodiumException SplDoublyLinkedList SplFileInfo SplFileObject SplFixedArray SplHeap SplMaxHeap
  SplMinHeap SplObjectStorage SplObserver SplPriorityQueue SplQueue SplStack SplSubject SplTempFileObject
  Spoofchecker SQLite3 SQLite3Exception SQLite3Result SQLite3Stmt SQLiteDatabase stdClass StreamBucket Stringable
  SysvMessageQueue SysvSemaphore SysvSharedMemory Throwable tidy tidyNode Transliterator Traversable TypeError
  UConverter UnderflowException UnexpectedValueException UnhandledMatchError UnitEnum ValueError variant WeakMap
  WeakReference XMLParser XMLReader XMLWriter XSLTProcessor ZipArchive`
    .toLowerCase()
    .split(/\s+/),
);
const EXTENSION_NAMESPACE = /^(random|dom|ffi|ftp|imap|ldap|pgsql|pdo|odbc|soap|dba|bcmath|uri|filter|pspell)\\\w+/;

export function isBuiltinClass(name: string): boolean {
  const folded = foldCase(name);
  return GLOBAL_CLASSES.has(folded) || EXTENSION_NAMESPACE.test(folded);
}
