"""Giving a program's own names short ones. Two names share a short one if they can never meet."""

import ast
import builtins
import io
import itertools
import re
import string
from array import array
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator

from tocsin._boards.shrink import Program, Strings, nodes_of

_PACKAGE = "tocsin_firmware"
_ATTRIBUTES = "attributes"
_FUNCTIONS = "functions"  # no two share a name, so that a crash record can be read
_FIELDS: dict[type, tuple[str, ...]] = {
    ast.Name: ("id",),
    ast.Attribute: ("attr",),
    ast.arg: ("arg",),
    ast.alias: ("name", "asname"),
    **dict.fromkeys((ast.FunctionDef, ast.ClassDef, ast.ExceptHandler), ("name",)),
}

# Attributes of objects that are not the firmware's own. They are in the board's ROM, and so cost nothing to keep.
_FOREIGN = {
    *(name for kind in (builtins, str, bytes, bytearray, list, dict, set, int, memoryview) for name in dir(kind)),
    *(name for kind in (array, deque, io.StringIO, re.Match, re.Pattern, OSError) for name in dir(kind)),
    *("any", "decrypt", "digest", "encrypt", "feed", "init", "ipoll", "listdir", "mkdir", "poll", "register"),
    *("self", "send", "throw", "txdone", "unregister", "value"),
}

# Names that are in the ROM too, and that firmware has no use for. They are handed out before any that must be stored.
_IN_ROM = """
acos acosh asin asinh atan atan2 atanh ceil copysign cos cosh degrees erf erfc exp expm1 fabs factorial floor fmod frexp
gamma inf isclose isfinite isinf isnan ldexp lgamma log log10 log2 modf nan pi pow radians sin sinh sqrt tan tanh tau
trunc phase polar rect real imag EACCES EADDRINUSE EAGAIN EALREADY EBADF ECONNABORTED ECONNREFUSED ECONNRESET EEXIST
EHOSTUNREACH EINPROGRESS EINVAL EIO EISDIR ENOBUFS ENODEV ENOENT ENOMEM ENOTCONN EOPNOTSUPP EPERM ETIMEDOUT errorcode
ARRAY BFINT16 BFINT32 BFINT8 BFUINT16 BFUINT32 BFUINT8 BF_LEN BF_POS BIG_ENDIAN FLOAT32 FLOAT64 INT INT16 INT32 INT64
INT8 LITTLE_ENDIAN LONG LONGLONG NATIVE PTR SHORT UINT UINT16 UINT32 UINT64 UINT8 ULONG ULONGLONG USHORT VOID addressof
bytearray_at bytes_at sizeof FrameBuffer GS2_HMSB GS4_HMSB GS8 MONO_HLSB MONO_HMSB MONO_VLSB MVLSB RGB565 blit ellipse
fill fill_rect hline pixel poly scroll vline heapify heappop heappush getrandbits randint randrange uniform calcsize
pack_into unpack_from gmtime localtime mktime sleep_us ticks_add ticks_cpu ticks_diff ticks_us time_ns chdir dupterm
getcwd ilistdir mount rename rmdir stat statvfs umount uname unlink mkfs VfsFat VfsLfs2 ADC I2C I2S PWM RTC SPI Signal
SoftI2C SoftSPI bitstream bootloader deepsleep disable_irq enable_irq freq lightsleep mem16 mem8 reset_cause
time_pulse_us unique_id PWRON_RESET WDT_RESET duty_ns duty_u16 read_u16 readfrom readfrom_into readfrom_mem
readfrom_mem_into writeto writeto_mem writevto write_readinto sendbreak ONE_SHOT PERIODIC IRQ_FALLING IRQ_RISING
OPEN_DRAIN PULL_DOWN POLLERR POLLHUP POLLOUT AUTO GZIP RAW ZLIB DeflateIO alloc_emergency_exception_buf heap_lock
heap_unlock kbd_intr mem_info opt_level qstr_info stack_use allocate_lock get_ident stack_size start_new_thread acquire
LockType TaskQueue Task libc_ver python_compiler byteorder maxsize ps1 ps2 version_info isenabled
ArithmeticError AssertionError EOFError Ellipsis IndentationError NameError NotImplemented
OverflowError RuntimeError StopAsyncIteration SyntaxError SystemExit ZeroDivisionError ViperTypeError BaseException
callable compile complex eval exec execfile filter frozenset globals hash input issubclass iter locals map oct property
slice staticmethod bin center splitlines
isalpha islower isspace isupper lstrip rindex rpartition rsplit fromhex fromkeys
popitem difference difference_update intersection intersection_update isdisjoint issubset issuperset
symmetric_difference symmetric_difference_update union appendleft extendleft OrderedDict namedtuple BytesIO IOBase
readinto readlines tell sha1 crc32 span sub search dump unpack pack modify exc_info implementation argv
stderr schedule const locked release exit cancel coro peek push
ph_key Event Lock StreamReader StreamWriter CancelledError TimeoutError ThreadSafeFlag gather wait_for wait_for_ms
open_connection start_server Loop create_task current_task get_event_loop new_event_loop run_until_complete
readblocks writeblocks ioctl progsize readsize lookahead mtime readonly firstbit polarity baudrate bits parity stop
timeout_char invert rts cts flow INV_CTS INV_RTS INV_RX INV_TX CTS RTS LSB MSB mosi miso sck scl sda addrsize scan
datetime callback period tick_hz hard handler trigger wake toggle high low off irq deinit ALT ALT_I2C ALT_PWM ALT_SPI
ALT_UART MONO STEREO RX TX ibuf rate shift ws sd IRQ_BREAK IRQ_RXIDLE IRQ_TXIDLE CORE_TEMP Timer idle reset wbits
""".split()  # noqa: SIM905


def _short_names(taken: set[str]) -> Iterator[str]:
    made = (letter + str(number or "") for number in itertools.count() for letter in string.ascii_letters)
    return (name for name in itertools.chain(dict.fromkeys(_IN_ROM), made) if name not in taken)


def _names(node: ast.AST) -> list[tuple[str, str]]:
    """The fields in which a node has a name, and those names."""
    return [(field, name) for field in _FIELDS.get(type(node), ()) if (name := getattr(node, field))]


def _in_class(node: ast.AST) -> Iterator[ast.AST]:
    """All that is evaluated in a class's own scope."""
    children: Iterable[ast.AST] = ast.iter_child_nodes(node)
    if isinstance(node, ast.FunctionDef):
        children = [*node.decorator_list, *node.args.defaults, *filter(None, node.args.kw_defaults)]
    for child in children:
        yield child
        yield from _in_class(child)


def _fixed(program: Program) -> set[str]:
    """Names that something outside the program knows."""
    fixed = _FOREIGN | {part for module in program for part in module.split(".")}
    outside: set[str] = set()  # MicroPython's own modules, and what is imported from them
    for tree in program.values():
        for node in nodes_of(tree):
            if isinstance(node, ast.Import) or (
                isinstance(node, ast.ImportFrom) and not str(node.module).startswith(_PACKAGE)
            ):
                outside |= {name for alias in node.names for name in (alias.name, alias.asname or alias.name)}
            elif isinstance(node, ast.keyword):
                fixed.add(node.arg or "")
            elif isinstance(node, ast.Global | ast.Nonlocal):
                fixed.update(node.names)
    for node in nodes_of(*program.values()):
        root: ast.AST = node
        while isinstance(root, ast.Attribute):
            root = root.value
        if isinstance(node, ast.Attribute) and getattr(root, "id", "") in outside:
            fixed.add(node.attr)
    return fixed | outside


def _share_arguments(program: Program, fixed: set[str]) -> None:
    """The bytecode names every argument. Functions with nothing nested in them can all use the same few names."""
    for function in nodes_of(*program.values()):
        if isinstance(function, ast.FunctionDef):
            inside = nodes_of(*function.body)
            if not any(isinstance(node, ast.FunctionDef | ast.Lambda | ast.Import | ast.ImportFrom) for node in inside):
                free = [each for each in function.args.args if each.arg not in fixed]
                names = {each.arg: f"argument{place}" for place, each in enumerate(free)}
                for node in [*free, *(node for node in inside if isinstance(node, ast.Name))]:
                    field, name = _names(node)[0]
                    setattr(node, field, names.get(name, name))


def shorten_names(program: Program) -> dict[str, str]:
    """Returns the name that each function had, by its new one."""
    strings, fixed = Strings(nodes_of(*program.values())), _fixed(program)
    keywords = {node.arg for node in nodes_of(*program.values()) if isinstance(node, ast.keyword)}
    _share_arguments(program, {"self", *filter(None, keywords)})
    places: dict[str, set[str]] = defaultdict(set)  # the namespaces in which a name may be looked up
    own = set()
    for module, tree in program.items():
        in_class = {part for node in nodes_of(tree) if isinstance(node, ast.ClassDef) for part in _in_class(node)}
        for node, name in [(each, name) for each in nodes_of(tree) for _, name in _names(each)]:
            if isinstance(node, ast.Attribute) or node in in_class:
                places[name].add(_ATTRIBUTES)
            if not isinstance(node, ast.Attribute) and (node not in in_class or isinstance(node, ast.Name)):
                places[name].add(module)
            if isinstance(node, ast.FunctionDef):
                places[name].add(_FUNCTIONS)
            if not isinstance(getattr(node, "ctx", None), ast.Load | ast.Del):
                own.add(name)
    chosen = {name for name in own - fixed if name not in strings}
    pool = _short_names((places.keys() - chosen) | (fixed - _FOREIGN) | strings.words)
    shorts: dict[str, set[str]] = {}  # each with the places in which it is used
    renamed = {}
    for name in sorted(chosen, key=lambda name: (_ATTRIBUTES not in places[name], name)):
        short = next((short for short, used in shorts.items() if used.isdisjoint(places[name])), None) or next(pool)
        shorts.setdefault(short, set()).update(places[name])
        renamed[name] = short
    for node in nodes_of(*program.values()):
        for field, name in _names(node):
            setattr(node, field, renamed.get(name, name))
    return {renamed[name]: name for name in sorted(chosen) if _FUNCTIONS in places[name]}
