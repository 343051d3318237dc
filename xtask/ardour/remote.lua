-- A hook in Ardour's window. It runs each request that appears in the home, and leaves an answer.
local function factory ()
  return function ()
    local home = os.getenv ("HOME")
    local request = Session and loadfile (home .. "/request")
    if not request then return end
    os.remove (home .. "/request")
    local ran, result = pcall (request)
    local answer = io.open (home .. "/answering", "w")
    answer:write (ran and "ok " or "failed ", tostring (result))
    answer:close ()
    os.rename (home .. "/answering", home .. "/answer")
  end
end

s = { n = "Remote", s = "", f = string.dump (factory) }
