# Writes the files beside it: Rscript make.R
ward <- data.frame(
  id = as.character(c(1L, NA, 3L)),
  age = c(50L, NA, 47L),
  weight = c(60.5, NaN, Inf),
  site = factor(c("South", NA, "Zürich"), levels = c("Zürich", "South")),
  dose = factor(c(20, 5, 20)),
  died = c(TRUE, NA, FALSE),
  seen = as.Date(c("2024-03-01", NA, "1950-12-31")),
  at = as.POSIXct(c("2024-03-01 08:30:00", NA, "2024-07-01 23:00:00"), tz = "UTC"),
  town = c(iconv("Genève", "UTF-8", "latin1"), NA, "Łódź")
)
ward$sex <- structure(
  c(2, 9, 1), labels = c(Male = 1, Female = 2), na_values = 9, label = "Sex at birth", class = "haven_labelled_spss"
)
ward$doses <- list(1:2, NULL, 3)
saveRDS(ward, "ward.rds")
saveRDS(ward, "ward-2.rds", version = 2, compress = "bzip2")
small <- data.frame(x = 1:2)
twice <- function(x) 2 * x
model <- lm(weight ~ age, data.frame(age = 1:4, weight = c(2, 5, 6, 9)))
save(twice, small, ward, model, file = "several.RData")
saveRDS(1:3, "vector.rds")
