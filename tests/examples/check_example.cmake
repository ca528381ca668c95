# Runs the command EXAMPLE, which is one of the programs in examples/, on a good ROM and on bad input.
string(MD5 tag "${EXAMPLE}")
set(rom ${CMAKE_CURRENT_BINARY_DIR}/${tag}.ch8)

function(expect status text)
  execute_process(COMMAND ${EXAMPLE} ${ARGN} RESULT_VARIABLE gotStatus OUTPUT_VARIABLE got ERROR_VARIABLE got)
  string(FIND "${got}" "${text}" position)
  if(NOT gotStatus STREQUAL status OR position EQUAL -1)
    message(FATAL_ERROR "expected status ${status} and\n${text}\nbut got status ${gotStatus} and\n${got}")
  endif()
endfunction()

# 6108 F129 D005 1206: draws the digit 8 in the corner, then spins.
string(ASCII 97 8 241 41 208 5 18 6 bytes)
file(WRITE ${rom} "${bytes}")
string(REPEAT . 60 rest)
string(REPEAT "....${rest}\n" 27 blank)
expect(0 "####${rest}\n#..#${rest}\n####${rest}\n#..#${rest}\n####${rest}\n${blank}600000 instructions\n" ${rom})
expect(1 "unknown platform 'nes'" ${rom} nes)
expect(1 "absent.ch8" absent.ch8)

string(ASCII 255 255 bytes)
file(WRITE ${rom} "${bytes}")
expect(1 "fault at 0x200: FFFF" ${rom})
file(REMOVE ${rom})
