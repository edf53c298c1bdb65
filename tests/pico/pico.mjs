// A Pico in rp2040js, in lockstep with the simulator: each JSON line in runs one millisecond and gets one line out.
// It adds what rp2040js lacks: writable flash, a UART that takes time to send, and a watchdog that can be watched.
// Usage: node pico.mjs FOLDER_OF_RP2040JS BOOT_ROM_LISTING IMAGE.uf2

import { readFileSync, readSync, writeSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [library, romFile, imageFile] = process.argv.slice(2);
const { Simulator, USBCDC, GPIOPinState } = await import(pathToFileURL(`${library}/dist/esm/index.js`));

const MS = 1e6; // the clock counts nanoseconds
const CYCLE = 8;
const STACK_TOP = 0x20042000;
const ERASE = 45 * MS; // for a sector, and then for a page, as is typical of the Pico's flash chip
const PROGRAM = 0.4 * MS;

const { rp2040: chip, clock } = new Simulator();
const { core } = chip;
chip.logger = { debug() {}, info() {}, warn() {}, error() {} };
console.warn = () => {}; // of the registers of the second core, which it does not model
chip.loadBootrom(Uint32Array.from(readFileSync(romFile, "utf8").match(/0x[0-9A-F]{8}/g), Number));
const image = readFileSync(imageFile);
for (let at = 0; at + 512 <= image.length; at += 512) {
  chip.flash.set(image.subarray(at + 32, at + 32 + image.readUInt32LE(at + 16)), image.readUInt32LE(at + 12) - 0x10000000);
}
core.PC = 0x10000000;

// Flash. The core stands still meanwhile, as it does with its interrupts off.

let stalledUntil = 0;

function romFunction(name) {
  let entry = chip.readUint16(0x14);
  while (chip.readUint16(entry) !== name.charCodeAt(0) + 256 * name.charCodeAt(1)) entry += 4;
  return chip.readUint16(entry + 2) & ~1;
}

const [erase, program] = [romFunction("RE"), romFunction("RP")];
core.blTaken = () => {
  if (core.PC !== erase && core.PC !== program) return;
  const [offset, second, third] = core.registers;
  if (core.PC === erase) {
    chip.flash.fill(0xff, offset, offset + second);
    stalledUntil = clock.nanos + (ERASE * second) / 4096;
  } else {
    for (let at = 0; at < third; at++) chip.flash[offset + at] &= chip.readUint8(second + at);
    stalledUntil = clock.nanos + (PROGRAM * third) / 256;
  }
  core.PC = core.LR & ~1;
};

// The watchdog. The main loop feeds it once a pass, so a frame is handled in one of the two passes that end after its
// last octet. The longer of them is counted, with any collection or flash write, and without the sleep before it.

const watchdog = { control: 0, deadline: Infinity };
let frameEnds = [];
let handled = [];
let awake = 0; // since the last feed
Object.assign(chip.peripherals[0x40058], {
  readUint32: (offset) => (offset === 0 ? watchdog.control : 0),
  writeUint32(offset, value) {
    if (offset === 0) [watchdog.control, awake] = [value, 0];
    if (offset !== 4) return;
    watchdog.deadline = clock.nanos + 500 * value;
    for (const end of frameEnds) {
      end.longest = Math.max(end.longest, awake);
      if (++end.feeds === 2) handled.push(end.longest / MS);
    }
    awake = 0;
    frameEnds = frameEnds.filter((end) => end.feeds < 2);
  },
});
const armed = () => Boolean(watchdog.control & (1 << 30));

// UART 0, with a transmit FIFO of 32 octets.

const uart = chip.uart[0];
const [BUSY, RECEIVE_EMPTY, SEND_FULL, SEND_EMPTY, SEND_INTERRUPT] = [0x08, 0x10, 0x20, 0x80, 0x20];
const sending = [];
const arriving = [];
let sent = [];
let lost = 0;
let arrivingBaud = 9600;
const shift = clock.createAlarm(() => {
  sent.push(sending.shift());
  if (sending.length) shift.schedule(1e10 / uart.baudRate);
  if (sending.length === 4) uart.interruptStatus |= SEND_INTERRUPT;
  uart.checkInterrupts();
});
uart.onByte = (octet) => sending.push(octet) === 1 && shift.schedule(1e10 / uart.baudRate);
for (const each of chip.uart) {
  each.checkInterrupts = () => chip.setInterrupt(each.irq, Boolean(each.interruptStatus & each.interruptMask));
}
Object.defineProperty(uart, "flags", {
  get: () =>
    (uart.rxFIFO.empty ? RECEIVE_EMPTY : 0) |
    (sending.length > 32 ? SEND_FULL : 0) |
    (sending.length > 1 ? 0 : SEND_EMPTY) |
    (sending.length ? BUSY : 0),
});
const arrive = clock.createAlarm(() => {
  const { octet, endsFrame } = arriving.shift();
  if (arriving.length) arrive.schedule(1e10 / arrivingBaud);
  if (uart.rxFIFO.full) lost++;
  uart.feedByte(octet);
  if (endsFrame && armed()) frameEnds.push({ longest: 0, feeds: 0 });
});

// USB.

const usb = new USBCDC(chip.usbCtrl);
const typing = [];
let printed = [];
let connected = false;
usb.onDeviceConnected = () => (connected = true);
usb.onSerialData = (data) => printed.push(...data);

let stack = 0; // the most octets of it that have been seen in use

function runMillisecond() {
  const end = (Math.floor(clock.nanos / MS) + 1) * MS;
  core.waiting = false; // or it can sleep for ever after a poll with no time-out
  while (clock.nanos < end) {
    if (clock.nanos < stalledUntil) {
      awake += Math.min(end, stalledUntil) - clock.nanos;
      clock.tick(Math.min(end, stalledUntil) - clock.nanos);
    } else if (core.waiting) {
      clock.tick(Math.min(end - clock.nanos, clock.nextAlarm ? clock.nanosToNextAlarm : MS));
    } else {
      let cycles = 0;
      while (cycles < 100 && !core.waiting && clock.nanos >= stalledUntil) cycles += core.executeInstruction();
      awake += cycles * CYCLE;
      if (core.SP > STACK_TOP - 16384) stack = Math.max(stack, STACK_TOP - core.SP);
      clock.tick(cycles * CYCLE);
    }
  }
}

function answer(asked) {
  for (const [pin, level] of asked.pins) chip.gpio[pin].setInputValue(Boolean(level));
  for (const [hex, baud, endsFrame] of asked.uart) {
    if (!arriving.length) arrive.schedule(0);
    arrivingBaud = baud;
    const data = Buffer.from(hex, "hex");
    data.forEach((octet, at) => arriving.push({ octet, endsFrame: endsFrame && at === data.length - 1 }));
  }
  for (const octet of Buffer.from(asked.usb, "hex")) typing.push(octet);
  while (connected && typing.length && !usb.txFIFO.full) usb.sendSerialByte(typing.shift());
  runMillisecond();
  const told = {
    uart: Buffer.from(sent).toString("hex"),
    baud: uart.baudRate,
    usb: Buffer.from(printed).toString("hex"),
    low: chip.gpio.reduce((bits, pin, number) => bits | ((pin.value === GPIOPinState.Low) << number), 0),
    handled,
    lost,
    stack,
    watchdog: !armed() ? "off" : clock.nanos > watchdog.deadline ? "bitten" : "fed",
  };
  [sent, printed, handled] = [[], [], []];
  return told;
}

for (const pin of chip.gpio) pin.setInputValue(true); // they are pulled up
const block = Buffer.alloc(1 << 16);
for (let line = "", count; (count = readSync(0, block)); ) {
  line += block.toString("latin1", 0, count);
  if (line.endsWith("\n")) {
    writeSync(1, JSON.stringify(answer(JSON.parse(line))) + "\n");
    line = "";
  }
}
