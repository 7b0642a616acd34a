-- The twin of forest.retro.
local ROUNDS = tonumber(arg[1])
local WIDTH, HEIGHT = 80, 50
local BARE, TREE, FIRE = 0, 1, 2

local seed = 1

---@param n integer
---@return boolean
local function one_in(n)
  seed = seed * 1987 % 1048573
  return seed % n == 0
end

---@return integer[]
local function new_grid()
  local grid = {}
  for i = 1, WIDTH * HEIGHT do grid[i] = BARE end
  return grid
end

local forest, next_forest = new_grid(), new_grid()
local strikes, burnt = 0, 0

---@type fun(x: integer, y: integer): integer
local function position(x, y)
  return x % WIDTH + y % HEIGHT * WIDTH + 1
end

---@type fun(x: integer, y: integer): boolean
local function burning(x, y)
  return forest[position(x, y)] == FIRE
end

---@type fun(x: integer, y: integer): integer
local function fate(x, y)
  local plot = forest[position(x, y)]
  if plot == TREE then
    if burning(x - 1, y) or burning(x + 1, y) or burning(x, y - 1) or burning(x, y + 1) then
      return FIRE
    elseif one_in(20000) then
      strikes = strikes + 1
      return FIRE
    end
    return TREE
  elseif plot == FIRE then
    burnt = burnt + 1
    return BARE
  end
  return one_in(100) and TREE or BARE
end

for _ = 1, ROUNDS do
  for y = 0, HEIGHT - 1 do
    for x = 0, WIDTH - 1 do
      next_forest[position(x, y)] = fate(x, y)
    end
  end
  forest, next_forest = next_forest, forest
end

local trees = 0
for _, plot in ipairs(forest) do
  if plot == TREE then trees = trees + 1 end
end
print(string.format("%d strikes, %d trees burnt, %d standing", strikes, burnt, trees))
