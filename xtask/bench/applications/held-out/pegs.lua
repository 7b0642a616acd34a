-- The twin of pegs.retro.
local bit = require("bit")
local band, bor, bxor, lshift = bit.band, bit.bor, bit.bxor, bit.lshift

local ROUNDS = tonumber(arg[1])
local HOLES = 15
local FULL = lshift(1, HOLES) - 1
local LINES = {
  { 0, 1, 3 }, { 1, 3, 6 }, { 3, 6, 10 }, { 2, 4, 7 }, { 4, 7, 11 }, { 5, 8, 12 },
  { 0, 2, 5 }, { 2, 5, 9 }, { 5, 9, 14 }, { 1, 4, 8 }, { 4, 8, 13 }, { 3, 7, 12 },
  { 3, 4, 5 }, { 6, 7, 8 }, { 7, 8, 9 }, { 10, 11, 12 }, { 11, 12, 13 }, { 12, 13, 14 },
}

---@type { changes: integer, needs: integer }[]
local jumps = {}
for _, line in ipairs(LINES) do
  local first, middle, last = lshift(1, line[1]), lshift(1, line[2]), lshift(1, line[3])
  local changes = bor(first, middle, last)
  jumps[#jumps + 1] = { changes = changes, needs = bor(first, middle) }
  jumps[#jumps + 1] = { changes = changes, needs = bor(last, middle) }
end

---@alias Seen { key: integer, count: integer, left: Seen|false, right: Seen|false }

---@type Seen|false
local seen = false
local boards = 0

---@type fun(board: integer): Seen|false
local function find(board)
  local node = seen
  while node and node.key ~= board do
    if board < node.key then node = node.left else node = node.right end
  end
  return node
end

---@type fun(board: integer, count: integer)
local function remember(board, count)
  local new = { key = board, count = count, left = false, right = false }
  local parent, node = nil, seen
  while node do
    parent = node
    if board < node.key then node = node.left else node = node.right end
  end
  if not parent then
    seen = new
  elseif board < parent.key then
    parent.left = new
  else
    parent.right = new
  end
  boards = boards + 1
end

---@type fun(board: integer): integer
local function wins(board)
  if band(board, board - 1) == 0 then return 1 end
  local known = find(board)
  if known then return known.count end
  local count = 0
  for _, jump in ipairs(jumps) do
    if band(board, jump.changes) == jump.needs then
      count = count + wins(bxor(board, jump.changes))
    end
  end
  remember(board, count)
  return count
end

local games = 0
for round = 0, ROUNDS - 1 do
  seen = false
  games = games + wins(bxor(FULL, lshift(1, round % HOLES)))
end
print(string.format("%d boards, %d games won", boards, games))
