-- The twin of bytecode.retro.
local ROUNDS = tonumber(arg[1])
local HALT, PUSH, LOAD, SAVE, ADD, MUL, MOD, LESS, JUMP, JUMP_IF_ZERO = 0, 1, 2, 3, 4, 5, 6, 7, 8, 9
local LIMIT, NUMBER, DIVISOR, COUNT = 1, 2, 3, 4

---@type fun(code: integer[], variables: integer[]): integer
local function run(code, variables)
  local stack, top, counter = {}, 0, 1
  while true do
    local opcode = code[counter]
    counter = counter + 1
    if opcode == PUSH then
      top = top + 1
      stack[top] = code[counter]
      counter = counter + 1
    elseif opcode == LOAD then
      top = top + 1
      stack[top] = variables[code[counter]]
      counter = counter + 1
    elseif opcode == SAVE then
      variables[code[counter]] = stack[top]
      top = top - 1
      counter = counter + 1
    elseif opcode == ADD then
      top = top - 1
      stack[top] = stack[top] + stack[top + 1]
    elseif opcode == MUL then
      top = top - 1
      stack[top] = stack[top] * stack[top + 1]
    elseif opcode == MOD then
      top = top - 1
      stack[top] = stack[top] % stack[top + 1]
    elseif opcode == LESS then
      top = top - 1
      stack[top] = stack[top] < stack[top + 1] and 1 or 0
    elseif opcode == JUMP then
      counter = code[counter]
    elseif opcode == JUMP_IF_ZERO then
      counter = stack[top] == 0 and code[counter] or counter + 1
      top = top - 1
    else
      return stack[top]
    end
  end
end

local program = {
  --[[ 1]] PUSH, 0, SAVE, COUNT,
  --[[ 5]] PUSH, 2, SAVE, NUMBER,
  --[[ 9]] LOAD, NUMBER, LOAD, LIMIT, LESS, JUMP_IF_ZERO, 64,
  --[[16]] PUSH, 2, SAVE, DIVISOR,
  --[[20]] LOAD, NUMBER, LOAD, DIVISOR, LOAD, DIVISOR, MUL, LESS, JUMP_IF_ZERO, 39,
  --[[30]] LOAD, COUNT, PUSH, 1, ADD, SAVE, COUNT, JUMP, 55,
  --[[39]] LOAD, NUMBER, LOAD, DIVISOR, MOD, JUMP_IF_ZERO, 55,
  --[[46]] LOAD, DIVISOR, PUSH, 1, ADD, SAVE, DIVISOR, JUMP, 20,
  --[[55]] LOAD, NUMBER, PUSH, 1, ADD, SAVE, NUMBER, JUMP, 9,
  --[[64]] LOAD, COUNT, HALT,
}

local total = 0
for round = 0, ROUNDS - 1 do
  total = total + run(program, { 1000 + round % 100, 0, 0, 0 })
end
print(total .. " primes")
