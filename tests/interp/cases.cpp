#include "cases.hpp"

namespace hot8::test {
namespace {

// clang-format off
constexpr Case kComputation[] = {
    {"", "6A5C", "", "vA=5C"},
    {"", "7A02", "vA=FF vF=07", "vA=01"},
    {"", "7F02", "vF=FF", "vF=01"},
    {"", "8120", "v1=1122 vF=07", "v1=22"},

    {"logic=off", "8121", "v1=0C0A vF=07", "v1=0E"},
    {"logic=off", "8122", "v1=0C0A vF=07", "v1=08"},
    {"logic=off", "8123", "v1=0C0A vF=07", "v1=06"},
    {"logic=off", "8F21", "v2=0A vF=05", "vF=0F"},
    {"logic=on", "8121", "v1=0C0A vF=07", "v1=0E vF=00"},
    {"logic=on", "8122", "v1=0C0A vF=07", "v1=08 vF=00"},
    {"logic=on", "8123", "v1=0C0A vF=07", "v1=06 vF=00"},
    {"logic=on", "81F1", "v1=10 vF=07", "v1=17 vF=00"},
    {"logic=on", "8F21", "v2=0A vF=05", "vF=00"},

    {"", "8124", "v1=FE01 vF=07", "v1=FF vF=00"},
    {"", "8124", "v1=FF01", "v1=00 vF=01"},
    {"", "8114", "v1=81", "v1=02 vF=01"},
    {"", "81F4", "v1=F0 vF=20", "v1=10 vF=01"},
    {"vf-order=off", "8F14", "v1=F0 vF=20", "vF=01"},
    {"vf-order=on", "8F14", "v1=F0 vF=20", "vF=10"},

    {"", "8125", "v1=0503", "v1=02 vF=01"},
    {"", "8125", "v1=0505", "v1=00 vF=01"},
    {"", "8125", "v1=0305 vF=07", "v1=FE vF=00"},
    {"", "81F5", "v1=03 vF=05", "v1=FE vF=00"},
    {"vf-order=off", "8F15", "v1=03 vF=08", "vF=01"},
    {"vf-order=on", "8F15", "v1=03 vF=08", "vF=05"},

    {"", "8127", "v1=0305", "v1=02 vF=01"},
    {"", "8127", "v1=0505", "v1=00 vF=01"},
    {"", "8127", "v1=0503 vF=07", "v1=FE vF=00"},
    {"", "81F7", "v1=03 vF=05", "v1=02 vF=01"},
    {"vf-order=off", "8F17", "v1=03 vF=08", "vF=00"},
    {"vf-order=on", "8F17", "v1=03 vF=08", "vF=FB"},

    {"shift=off", "8126", "v1=1083", "v1=41 vF=01"},
    {"shift=off", "81F6", "v1=11 vF=82", "v1=41 vF=00"},
    {"shift=on", "8126", "v1=1083 vF=07", "v1=08 vF=00"},
    {"shift=on", "8126", "v1=FF00", "v1=7F vF=01"},
    {"vf-order=off", "8FF6", "vF=09", "vF=01"},
    {"vf-order=on", "8FF6", "vF=09", "vF=04"},

    {"shift=off", "812E", "v1=1083", "v1=06 vF=01"},
    {"shift=off", "81FE", "v1=81 vF=7F", "v1=FE vF=00"},
    {"shift=on", "812E", "v1=1083 vF=07", "v1=20 vF=00"},
    {"shift=on", "812E", "v1=8000", "v1=00 vF=01"},
    {"vf-order=off", "8FFE", "vF=C1", "vF=01"},
    {"vf-order=on", "8FFE", "vF=C1", "vF=82"},

    {"", "C1FF", "", "v1=14 random=14057B7EF767814F"},
    {"", "C100 C20F", "v1=55", "v1=000A random=1A08EE1184BA6D32"},

    {"", "F107", "dt=2A", "v1=2A"},
    {"", "F115", "v1=2A", "dt=2A"},
    {"", "F118", "v1=2A", "st=2A"},
    {"", "F13A", "v1=2A", "pitch=2A"},
};

// 7A01 marks the instruction that a skip passes over.
constexpr Case kControl[] = {
    {"", "0000", "", "pc=202"},
    {"schip schip-legacy xochip", "00FD 7A01", "", "pc=202"},
    {"sys=ignore", "0123 7A01", "", "vA=01"},
    {"sys=fault", "0123", "", "status=fault pc=200"},
    {"chip8 sys=fault", "00FF", "", "status=fault pc=200"},
    {"chip8 sys=ignore", "00FF", "", ""},
    {"schip sys=fault", "00D1", "", "status=fault pc=200"},
    {"vip chip8 chip48", "F130", "", "status=fault pc=200"},
    {"chip8 schip", "7A01 F000 0300", "", "vA=01 status=fault pc=202"},
    {"chip8 schip", "5122", "", "status=fault pc=200"},
    {"chip8 schip xochip", "7A01 8128", "", "vA=01 status=fault pc=202"},

    {"", "1204 7A01 7B01", "", "vB=01"},
    {"", "1301", "m301=7B01", "vB=01 pc=305"},
    {"chip8 schip", "1FFF", "mFFF=7B m0=050000", "vB=05 pc=003"},
    {"xochip", "1FFF", "mFFF=7B05", "vB=05 pc=1003"},
    {"xochip", "0000", "pc=FFFE mFFFE=7B05 m0=0000", "vB=05 pc=002"},

    {"", "2300", "", "stack=202 pc=302"},
    {"", "2300 7B01", "m300=7A0100EE", "vA=0101"},
    {"", "00EE", "stack=280,300", "stack=280 pc=302"},
    {"", "00EE", "", "status=fault pc=200"},
    {"", "7A01 2200", "",
     "vA=11 status=fault pc=202 stack=204,204,204,204,204,204,204,204,204,204,204,204,204,204,204,204"},

    {"jump=off", "B310", "v0=04 v3=40", "pc=316"},
    {"jump=on", "B310", "v0=04 v3=40", "pc=352"},
    {"chip8 schip", "BFFF", "v0=FF vF=FF mFE=0000", "pc=100"},
    {"xochip", "BFFF", "v0=FF vF=FF", "pc=1100"},

    {"", "3155 7A01", "v1=55", ""},
    {"", "3155 7A01", "v1=54", "vA=01"},
    {"", "4155 7A01", "v1=55", "vA=01"},
    {"", "4155 7A01", "v1=54", ""},
    {"", "5120 7A01", "v1=5555", ""},
    {"", "5120 7A01", "v1=5554", "vA=01"},
    {"", "9120 7A01", "v1=5555", "vA=01"},
    {"", "9120 7A01", "v1=5554", ""},
    {"", "3000 3000 7A01", "", "vA=01"},
    {"xochip", "3000 F000 7A01", "", ""},
    {"xochip", "4000 F000 7A01", "", "i=7A01"},
    {"chip8 schip", "3000 F000 7A01", "", "vA=01"},

    {"", "E19E 7A01", "v1=F3 keys=0008", ""},
    {"", "E19E 7A01", "v1=03 keys=FFF7", "vA=01"},
    {"", "E1A1 7A01", "v1=F3 keys=0008", "vA=01"},
    {"", "E1A1 7A01", "v1=03 keys=FFF7", ""},
    {"", "F30A 7A01", "keys=0001", "status=waiting wait=3 pc=202"},
};

constexpr Case kMemory[] = {
    {"", "ABCD", "i=F123", "i=BCD"},
    {"", "F000 ABCD", "", "i=ABCD"},
    {"", "F129", "v1=FA", "i=32"},
    {"", "F130", "v1=FA", "i=B4"},
    {"index-overflow=off", "F11E", "i=FFF v1=02 vF=07", "i=1001"},
    {"index-overflow=off", "F11E", "i=FFFF v1=02", "i=0001"},
    {"index-overflow=on", "F11E", "i=FFD v1=02 vF=07", "i=FFF vF=00"},
    {"index-overflow=on", "F11E", "i=FFE v1=02", "i=1000 vF=01"},
    {"index-overflow=on", "F11E", "i=FFFF v1=02", "i=0001 vF=01"},
    {"index-overflow=on", "FF1E", "i=300 vF=10", "i=310 vF=00"},

    {"", "F133", "i=300 v1=FE", "m300=020504"},
    {"", "F133", "i=300 v1=07 m300=FFFFFFFF", "m300=000007"},
    {"chip8 schip", "F133", "i=FFF v1=7B", "mFFF=01 m0=0203", 1},

    {"load-store=x+1", "F255", "i=300 v0=0A0B0C0D", "m300=0A0B0C i=303"},
    {"load-store=x", "F255", "i=300 v0=0A0B0C0D", "m300=0A0B0C i=302"},
    {"load-store=none", "F255", "i=300 v0=0A0B0C0D", "m300=0A0B0C"},
    {"load-store=x+1", "F265", "i=300 m300=0A0B0C0D", "v0=0A0B0C i=303"},
    {"load-store=x", "F265", "i=300 m300=0A0B0C0D", "v0=0A0B0C i=302"},
    {"load-store=none", "F265", "i=300 m300=0A0B0C0D", "v0=0A0B0C"},
    {"load-store=x+1", "FF65", "i=300 m300=0102030405060708090A0B0C0D0E0F10",
     "v0=0102030405060708090A0B0C0D0E0F10 i=310"},
    {"chip8 schip load-store=x+1", "F155", "i=FFF v0=0A0B", "mFFF=0A m0=0B i=1001", 1},
    {"chip8 schip load-store=none", "F065", "i=7300 m300=0A", "v0=0A"},
    {"xochip load-store=x+1", "F165", "i=FFFF mFFFF=0A m0=0B", "v0=0A0B i=0001", 1},
    {"load-store=none", "F155 7A01", "i=202 v0=7B05", "m202=7B05 vB=05", 1},

    {"", "5132", "i=300 v0=0A0B0C0D0E", "m300=0B0C0D"},
    {"", "5312", "i=300 v0=0A0B0C0D0E", "m300=0D0C0B"},
    {"", "5133", "i=300 m300=0A0B0C0D", "v1=0A0B0C"},
    {"", "5313", "i=300 m300=0A0B0C0D", "v1=0C0B0A"},
    {"", "5223", "i=300 m300=0A0B", "v2=0A"},

    {"", "F275", "v0=0A0B0C0D", "flags=0A0B0C"},
    {"", "F285", "flags=0A0B0C0D", "v0=0A0B0C"},
    {"", "FF75", "vF=07", "flags=00000000000000000000000000000007"},
    {"", "F002", "i=300 m300=0102030405060708090A0B0C0D0E0F1011", "pattern=0102030405060708090A0B0C0D0E0F10"},
};

constexpr Case kDisplay[] = {
    {"", "00E0", "a0=80 a31=..01", "a0=00 a31=00"},
    {"xochip", "00E0", "planes=2 a3=80 b3=80", "b3=00"},
    {"", "F201", "", "planes=2"},
    {"", "F701", "", "planes=3"},
    {"schip xochip", "00FF", "a3=80", "hires=1 a3=00"},
    {"xochip", "00FE", "hires=1 planes=0 a63=..01 b3=80", "hires=0 a63=00 b3=00"},
    {"schip-legacy", "00FF", "a3=80", "hires=1"},
    {"schip-legacy", "00FE", "hires=1 a3=80", "hires=0"},

    {"chip8 schip xochip", "D122", "i=300 m300=F18F v1=0403 vF=07", "a3=0F10 a4=08F0 vF=00"},
    {"chip8 schip xochip", "D122", "i=300 m300=F18F v1=0403 a3=0100", "a3=0E10 a4=08F0 vF=01"},
    {"chip8 schip xochip", "D121", "i=300 m300=F0 a0=0F vF=07", "a0=FF vF=00"},
    {"chip8 schip xochip", "DFF1", "i=300 m300=80 vF=04", "a4=08 vF=00"},
    {"chip8 schip xochip", "D121", "i=300 m300=80 v1=C463", "a3=08"},
    {"chip8 schip xochip", "D125", "i=5", "a0=20 a1=60 a2-3=20 a4=70"},
    {"chip8 schip xochip wrap=off", "D122", "i=300 m300=FFFF v1=3C1F a0=F0", "a31=..0F"},
    {"chip8 schip xochip wrap=on", "D122", "i=300 m300=FFFF v1=3C1F a0=80", "a31=F..F a0=7..F vF=01"},
    {"chip8 schip", "D122", "i=FFF mFFF=81 m0=18", "a0=81 a1=18", 1},
    {"vip chip8", "D120", "i=300 m300=FFFF vF=07", "vF=00"},
    {"schip xochip", "D120", "i=300 m300=8001 m31E=C003 v1=0402", "a2=080010 a17=0C0030"},
    {"schip xochip", "D120", "hires=1 i=300 m300=8001 m31E=C003 v1=3828",
     "a40=000000000000008001 a55=00000000000000C003"},
    {"schip xochip wrap=off", "D122", "hires=1 i=300 m300=FFFF v1=7C3F", "a63=..0F"},
    {"schip xochip wrap=on", "D122", "hires=1 i=300 m300=FFFF v1=7C3F", "a63=F..F a0=F..F"},
    {"schip xochip", "D122", "hires=1 i=300 m300=8080 a0-1=80", "a0-1=00 vF=01"},
    {"xochip", "D122", "planes=2 i=300 m300=11223344 a0=FF", "b0=11 b1=22"},
    {"xochip", "D122", "planes=3 i=300 m300=11223344 b1=04", "a0=11 a1=22 b0=33 b1=40 vF=01"},
    {"xochip", "D120", "planes=3 i=300 m300=1122 m320=3344", "a0=1122 b0=3344"},
    {"xochip", "D122", "planes=0 i=300 m300=1122 vF=07", "vF=00"},

    {"schip-legacy", "D121", "i=300 m300=A1 v1=0203", "a6-7=0CC03"},
    {"schip-legacy", "D122", "i=300 m300=8080 a0-3=C0", "a0-3=00 vF=01"},
    {"schip-legacy", "D120", "i=300 m300=80 m30F=01FF", "a0-1=C000 a30-31=0003"},
    {"schip-legacy wrap=off", "D122", "i=300 m300=FFFF v1=3E1F", "a62-63=..0F"},
    {"schip-legacy wrap=on", "D122", "i=300 m300=FFFF v1=3E1F", "a62-63=FFF..F a0-1=FFF..F"},
    {"schip-legacy", "D123", "hires=1 i=300 m300=808080 a0=80 a2=80", "a0=00 a1=80 a2=00 vF=02"},
    {"schip-legacy wrap=off", "D125", "hires=1 i=300 m300=8080 v2=3E a62=80", "a62=00 a63=80 vF=04"},
    {"schip-legacy wrap=on", "D125", "hires=1 i=300 m300=8080 v2=3E a62=80", "a62=00 a63=80 vF=01"},

    {"schip xochip", "00C2", "a0=81 a31=FF", "a0=00 a2=81 a31=00"},
    {"schip xochip", "00C2", "hires=1 a31=8..1 a62=FF", "a31=00 a33=8..1 a62=00"},
    {"schip-legacy", "00C1", "a31=81", "a31=00 a32=81"},
    {"schip xochip", "00C0", "a0=81", ""},
    {"xochip", "00D2", "a1=FF a31=81", "a1=00 a29=81 a31=00"},
    {"xochip", "00D1", "planes=2 a1=FF b1=81", "b1=00 b0=81"},
    {"schip schip-legacy xochip", "00FB", "a0=81..0F", "a0=081"},
    {"schip schip-legacy xochip", "00FC", "a0=F1..81", "a0=1..810"},
    {"schip xochip", "00FB", "hires=1 a63=000000000000000F", "a63=0000000000000000F"},
    {"schip xochip", "00FC", "hires=1 a63=0000000000000000F", "a63=000000000000000F"},
    {"xochip", "00FB", "planes=3 a0=80 b1=80", "a0=08 b1=08"},
};
// clang-format on

}  // namespace

std::span<const Case> computationCases() { return kComputation; }
std::span<const Case> controlCases() { return kControl; }
std::span<const Case> memoryCases() { return kMemory; }
std::span<const Case> displayCases() { return kDisplay; }

}  // namespace hot8::test
