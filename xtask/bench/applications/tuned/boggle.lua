-- The twin of boggle.retro.
local ROUNDS = tonumber(arg[1])
local LETTERS, SIDE, TAKEN = 12, 5, -1
local ROW = SIDE + 2
local DIRECTIONS = { -8, -7, -6, -1, 1, 6, 7, 8 }

local seed = 1

---@type fun(n: integer): integer
local function random(n)
  seed = seed * 1987 % 1048573
  return seed % n
end

---@class Node
---@field [integer] Node
---@field score integer
---@field found_in integer

---@return Node
local function new_node()
  return { score = 0, found_in = 0 }
end

local root = new_node()
for _ = 1, 4000 do
  local node, length = root, random(5) + 3
  for _ = 1, length do
    local letter = random(LETTERS) + 1
    node[letter] = node[letter] or new_node()
    node = node[letter]
  end
  node.score = length
end

local grid = {}
for square = 1, ROW * ROW do grid[square] = TAKEN end

local words, points = 0, 0

---@type fun(parent: Node, square: integer, round: integer)
local function explore(parent, square, round)
  local letter = grid[square]
  if letter == TAKEN then return end
  local node = parent[letter]
  if not node then return end
  if node.score ~= 0 and node.found_in ~= round then
    node.found_in = round
    words, points = words + 1, points + node.score
  end
  grid[square] = TAKEN
  for i = 1, #DIRECTIONS do explore(node, square + DIRECTIONS[i], round) end
  grid[square] = letter
end

for round = 1, ROUNDS do
  for y = 1, SIDE do
    for x = 1, SIDE do grid[y * ROW + x + 1] = random(LETTERS) + 1 end
  end
  for y = 1, SIDE do
    for x = 1, SIDE do explore(root, y * ROW + x + 1, round) end
  end
end
print(string.format("%d words, %d points", words, points))
