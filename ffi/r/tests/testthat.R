library(testthat)
library(spadec)

options(spadec.threads = 2)
test_check("spadec")
