-- 200 tiles from two images in turn. No two can be batched, so each is a draw of its own from
-- LÖVE's streaming vertex buffer, which is mapped persistently.

local images = {}
local frame = 0

function love.load()
  love.window.setMode(400, 240, { vsync = 0 })
  for shade = 1, 2 do
    local pixels = love.image.newImageData(8, 8)
    pixels:mapPixel(function(x, y) return x / 7, y / 7, shade / 2, 1 end)
    images[shade] = love.graphics.newImage(pixels)
  end
end

function love.draw()
  frame = frame + 1
  for tile = 0, 199 do
    local x = (tile % 20 * 20 + frame) % 400
    love.graphics.draw(images[1 + tile % 2], x, math.floor(tile / 20) * 24)
  end
end
