-- The twin of formulas.retro.
local ROUNDS = tonumber(arg[1])
local FORMULAS = {
  "(x+y)*(x-y)+3*x*y-17",
  "(x*x*x+2*y*y+5)%97+(y+1)*(y+2)/2",
  "x<y?y-x:(x-y)*2",
  "((x+1)*(y+7)%13<6?x*31+y:y*17+x)%101",
  "1+x*(2+x*(3+x*(4+y)))/(y+1)",
}

---@class Formula
---@field kind string
---@field value? number
---@field [integer] Formula

local text, cursor = "", 1

--- Takes what the pattern matches at the cursor, if anything.
---@type fun(pattern: string): string?
local function accept(pattern)
  local token = text:match(pattern, cursor)
  if token then cursor = cursor + #token end
  return token
end

---@type fun(): Formula
local formula

---@return Formula
local function factor()
  local digits = accept("^%d+")
  if digits then return { kind = "#", value = tonumber(digits) } end
  if not accept("^%(") then return { kind = assert(accept("^[xy]")) } end
  local node = formula()
  accept("^%)")
  return node
end

---@type fun(operators: string, operand: fun(): Formula): Formula
local function chain(operators, operand)
  local node = operand()
  for operator in accept, operators do node = { kind = operator, node, operand() } end
  return node
end

---@return Formula
local function product() return chain("^[*/%%]", factor) end

---@return Formula
local function sum() return chain("^[+-]", product) end

function formula()
  local node = sum()
  if accept("^<") then node = { kind = "<", node, sum() } end
  if not accept("^%?") then return node end
  local if_true = formula()
  accept("^:")
  return { kind = "?", node, if_true, formula() }
end

---@type fun(node: Formula, x: integer, y: integer): number
local function evaluate(node, x, y)
  local kind = node.kind
  if kind == "#" then return node.value end
  if kind == "x" then return x end
  if kind == "y" then return y end
  local left = evaluate(node[1], x, y)
  if kind == "?" then return evaluate(node[left ~= 0 and 2 or 3], x, y) end
  local right = evaluate(node[2], x, y)
  if kind == "+" then return left + right end
  if kind == "-" then return left - right end
  if kind == "*" then return left * right end
  if kind == "/" then return math.floor(left / right) end
  if kind == "%" then return left % right end
  return left < right and 1 or 0
end

local checksum = 0
for _ = 1, ROUNDS do
  for _, source in ipairs(FORMULAS) do
    text, cursor = source, 1
    local tree = formula()
    for y = 0, 11 do
      for x = 0, 11 do checksum = (checksum * 31 + math.abs(evaluate(tree, x, y))) % 1048573 end
    end
  end
end
print("checksum " .. checksum)
