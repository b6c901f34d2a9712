-- Sends the requests that serving.py passes, four arguments each, in turn, and prints one line of figures.
local prepared, sent = {}, 0

function init(args)
  for at = 1, #args, 4 do
    local headers = { ["Authorization"] = "Bearer " .. args[at + 2], ["Content-Type"] = "application/json" }
    prepared[#prepared + 1] = wrk.format(args[at], args[at + 1], headers, args[at + 3] ~= "" and args[at + 3] or nil)
  end
end

function request()
  sent = sent + 1
  return prepared[sent % #prepared + 1]
end

function done(summary, latency)
  local errors = summary.errors
  io.write(string.format(
    "figures %f %d %f %f %f\n",
    summary.requests / summary.duration * 1e6,
    errors.connect + errors.read + errors.write + errors.status + errors.timeout,
    latency:percentile(50) / 1000, latency:percentile(99) / 1000, latency.max / 1000
  ))
end
