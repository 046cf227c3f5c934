# A hustings agent. Play it with: hustings run scenario.yaml
# It reads a line of JSON, and answers each round with one. To debug, use message(), not print().

# Returns what to invest in each individual. Investing b earns reach * (opinion + b) / (1 + b + S),
# where S is what the rivals put there. This spends evenly over the rounds, and by reach.
# To do better, favour those who do not like you yet (round$opinions), and see what the rivals
# did (round$last$others).
move <- function(match, round) {
  share <- round$remaining / round$rounds_left
  cap <- min(match$cap, Inf) * (1 - 1e-12) # NULL is no cap; stay a hair below, since JSON rounds
  pmin(share * round$reach / sum(round$reach), cap)
}

input <- file("stdin", "r")
while (length(line <- readLines(input, n = 1, encoding = "UTF-8")) > 0) {
  seen <- jsonlite::fromJSON(line)
  if (seen$type == "match") match <- seen
  if (seen$type == "round") {
    writeLines(jsonlite::toJSON(move(match, seen), digits = NA, auto_unbox = TRUE))
    flush(stdout())
  }
}
