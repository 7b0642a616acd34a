-- The twin of traffic.retro.
local ROUNDS = tonumber(arg[1])
local LENGTH, FLEET, SIGHT = 2000, 600, 8

local seed = 1

---@type fun(n: integer): integer
local function random(n)
  seed = seed * 1987 % 1048573
  return seed % n
end

---@alias Car { lane: integer, place: integer, speed: integer, top_speed: integer }

local road = { {}, {} }
for place = 0, LENGTH - 1 do road[1][place], road[2][place] = false, false end

---@type Car[]
local cars = {}
for i = 0, FLEET - 1 do
  local car = { lane = i % 2 + 1, place = i * 3, speed = 0, top_speed = random(3) + 4 }
  road[car.lane][car.place] = true
  cars[#cars + 1] = car
end

local changes, stops, laps = 0, 0, 0

---@type fun(lane: integer, place: integer): integer
local function room(lane, place)
  local free = 0
  while free < SIGHT and not road[lane][(place + free + 1) % LENGTH] do free = free + 1 end
  return free
end

---@param car Car
local function steer(car)
  local ahead, other = room(car.lane, car.place), 3 - car.lane
  if ahead <= car.speed and not road[other][car.place] and room(other, car.place) > ahead then
    road[car.lane][car.place], road[other][car.place] = false, true
    car.lane = other
    changes = changes + 1
  end
end

---@param car Car
local function pace(car)
  local speed = math.min(car.speed + 1, car.top_speed, room(car.lane, car.place))
  if random(5) == 0 then speed = math.max(speed - 1, 0) end
  if speed == 0 then stops = stops + 1 end
  car.speed = speed
end

---@param car Car
local function drive(car)
  road[car.lane][car.place] = false
  car.place = car.place + car.speed
  if car.place >= LENGTH then
    car.place = car.place - LENGTH
    laps = laps + 1
  end
  road[car.lane][car.place] = true
end

for _ = 1, ROUNDS do
  for _, car in ipairs(cars) do steer(car) end
  for _, car in ipairs(cars) do pace(car) end
  for _, car in ipairs(cars) do drive(car) end
end
print(string.format("%d laps, %d changes of lane, %d stops", laps, changes, stops))
