# R's odbc package and dbplyr, on the connection string in the first argument. dplyr itself gives the expected rows.
suppressMessages({
  library(DBI)
  library(dplyr)
})
connection <- dbConnect(odbc::odbc(), .connection_string = commandArgs(TRUE)[1])

expect_same <- function(actual, expected) {
  verdict <- all.equal(as.data.frame(actual), as.data.frame(expected), check.attributes = FALSE)
  if (!isTRUE(verdict)) stop(paste(verdict, collapse = "\n"))
}

orders <- data.frame(
  id = 1:5, customer = c(1L, 1L, 2L, 2L, 3L), amount = c(0.1, 2.5, 7, NA, -1), paid = c(TRUE, FALSE, NA, TRUE, TRUE),
  day = as.Date("2024-02-27") + 0:4, at = as.POSIXct("2024-01-01 10:00:00", tz = "UTC") + 0:4,
  note = c(strrep("x", 256), strrep("é😀", 3000), "it's", NA, "a")
)
customers <- data.frame(customer = c(1L, 2L, 4L), name = c("Berg", "Zoë", "Lund"))

dbWriteTable(connection, "orders", orders)
expect_same(dbReadTable(connection, "orders"), orders)

remote <- list(tbl(connection, "orders"), copy_to(connection, customers, "customers"))
pipelines <- list(
  \(o, c) o |> inner_join(c, by = "customer"),
  \(o, c) o |> left_join(c, by = "customer") |> filter(day > as.Date("2024-02-27")),
  \(o, c) o |> anti_join(c, by = "customer"),
  \(o, c) o |> group_by(customer) |> mutate(share = amount / sum(amount, na.rm = TRUE), rank = min_rank(desc(id))),
  \(o, c) o |> group_by(customer) |> slice_max(amount, n = 1),
  \(o, c) o |> group_by(customer) |> summarise(id = min(id, na.rm = TRUE), mean = mean(amount, na.rm = TRUE), n = n())
)
for (pipeline in pipelines) {
  expect_same(arrange(collect(do.call(pipeline, remote)), id), arrange(pipeline(orders, customers), id))
}

# Any other size is a limit that the user meant.
dbWriteTable(connection, "short", data.frame(s = "a"), field.types = c(s = "VARCHAR(3)"))
refusal <- tryCatch(dbAppendTable(connection, "short", data.frame(s = "abcd")), error = conditionMessage)
stopifnot(grepl("at most 3 characters", refusal))

dbDisconnect(connection)
cat(length(pipelines), "pipelines agree\n")
