// Follows WebAssembly instructions, whose contexts pack the other kernels a fifth smaller than those of
// metadata do. No file is coded so. It knows nothing of sections: a wrong guess costs bits, and soon mends.
import { HASHES, LOCALS } from './memory';

const VECTOR_PREFIX = 0xfd;
const OPERAND_BYTE = 256;
const LOCAL = 1;

/** The latest four opcodes, a byte each, and those before them. */
let opcodes = 0;
let earlier = 0;
let operandsLeft = 0;
/** 0 before an opcode. Otherwise the opcode, plus `OPERAND_BYTE` for each byte of the instruction so far. */
let place = 0;

function isWithin(value: i32, first: i32, last: i32): bool {
  return <u32>(value - first) <= <u32>(last - first);
}

function countOperands(opcode: i32): i32 {
  const accessesMemory = isWithin(opcode, 0x28, 0x3e);
  if (accessesMemory) return 2;
  const controls = isWithin(opcode, 2, 4) || isWithin(opcode, 12, 13) || opcode === 16;
  return i32(controls || isWithin(opcode, 0x20, 0x42) || opcode >= 0xfc);
}

/** The second byte of a long opcode counts as one. */
function countVectorOperands(opcode: i32): i32 {
  const accessesMemory = opcode < 12 || isWithin(opcode, 92, 93);
  if (accessesMemory) return 2;
  const holdsVector = opcode < 14;
  if (holdsVector) return 16;
  const accessesLaneInMemory = isWithin(opcode, 84, 91);
  return accessesLaneInMemory ? 3 : i32(isWithin(opcode, 21, 34) || opcode >= 128);
}

export function followInstruction(byte: i32): void {
  if (place === 0) {
    earlier = (earlier << 8) | (opcodes >>> 24);
    opcodes = (opcodes << 8) | byte;
    operandsLeft = countOperands(byte);
    place = byte;
  } else if (place === VECTOR_PREFIX + OPERAND_BYTE) {
    opcodes ^= byte;
    operandsLeft = countVectorOperands(byte);
    place += byte << 16;
  } else if (byte < 128) {
    operandsLeft--;
  }
  place = operandsLeft > 0 ? place + OPERAND_BYTE : 0;
}

/** 0 for an opcode, 1 for the index of a local, and 2 for any other operand. Each has weights of its own. */
export function kindOfByte(): i32 {
  return place === 0 ? 0 : isWithin(place - OPERAND_BYTE, 0x20, 0x22) ? LOCAL : 2;
}

function restart(): void {
  opcodes = earlier = place = 0;
}

/**
 * Turns each index of a local into its rank by latest use, or back, so that code which differs only in its
 * locals looks the same.
 */
export function rankLocals(undoes: bool, start: usize, end: usize): void {
  restart();
  for (let rank = 0; rank < 128; rank++) store<u8>(LOCALS + rank, rank);
  for (let at = start; at < end; at++) {
    const byte = load<u8>(at);
    if (kindOfByte() === LOCAL && byte < 128) {
      let rank: usize = 0;
      while ((undoes ? rank : load<u8>(LOCALS + rank)) !== byte) rank++;
      const local = load<u8>(LOCALS + rank);
      memory.copy(LOCALS + 1, LOCALS, rank);
      store<u8>(LOCALS, local);
      store<u8>(at, undoes ? local : rank);
    }
    followInstruction(byte);
  }
  restart();
}

function setContext(index: usize, context: i32): void {
  store<i32>(4 * index, context * 0x2f0b4a87 + place, HASHES);
}

export function setInstructionContexts(last: i32): void {
  setContext(0, 0);
  setContext(1, opcodes & 0xff);
  setContext(2, opcodes & 0xffff);
  setContext(3, opcodes);
  setContext(4, last >>> 16);
  setContext(5, opcodes ^ ((earlier & 0xffff) * 0x3333331));
}
