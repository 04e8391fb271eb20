test_that("the basis size is given or searched", {
  expect_identical(fit_plane(basis_size = c(9, 4))$path$basis_size, c(4L, 9L))
  all <- fit_plane(search = "all", max_basis_size = 25)
  expect_identical(all$path$basis_size, 3:25)
  expect_identical(all$aic, min(all$path$aic))
  expect_true(all$converged)
  expect_null(all$cross_validation)
  expect_lt(nrow(fit_plane(max_basis_size = 25)$path), 23)
})

test_that("cross-validation chooses the size and the outside weight", {
  fit <- fit_plane(select = "cv", basis_size = c(3, 12), outside_weight = c(0.003, 0.5))
  scores <- fit$cross_validation
  expect_identical(nrow(scores), 4L)
  best <- scores[which.max(scores$r_squared), ]
  expect_identical(c(fit$basis_size, fit$outside_weight), c(best$basis_size, best$outside_weight))
})

test_that("the estimator's settings reach the library", {
  expect_identical(fit_plane(basis_size = 12, max_components = 1)$components, 1L)
  expect_identical(fit_plane(basis_size = 12, outside_weight = 0)$outside_weight, 0)
  expect_identical(fit_plane(basis_size = 8, control_points = 30)$control_points, 30L)
  plain <- fit_plane(basis_size = 12, solver = "em")
  expect_gt(plain$iterations, 2 * plane_fit$iterations)
  expect_equal(plain$noise_variance, plane_fit$noise_variance, tolerance = 1e-2)
  expect_identical(fit_images(spacing = 5)[c("spacing", "align")],
                   list(spacing = 5, align = "centroid"))
})

test_that("warnings are R warnings with codes, and stay with the fit", {
  seen <- character()
  fit <- withCallingHandlers(
    spadec(plane$points, basis_size = 12, max_iterations = 1),
    spadec_warning = function(warning) {
      seen[[warning$code]] <<- conditionMessage(warning)
      invokeRestart("muffleWarning")
    }
  )
  expect_match(seen[["not_converged"]], "did not converge")
  expect_identical(fit$warnings, seen)
  expect_false(fit$converged)
  expect_output(print(fit), "Warning: the solver did not converge")
})

test_that("the table has the program's columns", {
  fit <- fit_images(scale_profile = TRUE, max_components = 2)
  features <- spadec_features(fit, standard_errors = TRUE)
  columns <- spadec_columns(fit)
  expect_named(features, c("patient", columns$name))
  expect_identical(
    colnames(coef(fit)), c("mean", "theta_1", "theta_2", paste0("scale_", c(1, 4, 16, 64, 256)))
  )
  errors <- setdiff(names(features), names(spadec_features(fit)))
  expect_identical(errors, paste0("diagnostics_se_theta_", 1:2))
  expect_identical(features$diagnostics_voxels, unname(vapply(masks, sum, 0L)))
  expect_identical(unique(features$diagnostics_model_hash), fit$model_hash)
  expect_match(fit$model_hash, "^h[0-9a-f]{16}$")
})

test_that("threads and a ready basis change no bit", {
  expect_identical(fit_images(threads = 1), fit_images(threads = 3))
  basis <- spadec_basis(plane$sites, 12)
  expect_identical(fit_plane(basis_size = 12, basis = basis), plane_fit)
  expect_error(fit_plane(basis = spadec_basis(plane$sites + 1, 12)), "other sites")
})

test_that("a fit over the memory budget is refused", {
  expect_error(fit_images(memory_budget = 1000), "budget", class = "spadec_over_budget")
  expect_error(spadec_basis(1:100, 20, memory_budget = 10), class = "spadec_over_budget")
  expect_identical(fit_images(memory_budget = 8e9), image_fit)
})

test_that("bad options are refused before any image is read", {
  refused <- function(message, ...) {
    unread <- list(function() stop("read"))
    expect_error(spadec(unread, ...), message, class = "spadec_invalid_argument")
  }
  refused("did you mean `basis_size`", basis_sizes = 5)
  refused("whole numbers", basis_size = c(4, 5.5))
  refused("whole number", max_components = NA)
  refused("whole number", threads = -1)
  refused("spacing", spacing = 0)
  refused("less than 1", outside_weight = 1)
  refused("only cross-validation", outside_weight = c(0.1, 0.2))
  refused('"aic" or "cv"', select = "bic")
  refused("true or false", scale_profile = NA)
  refused("must be a number", spacing = TRUE)
  refused("one string", solver = c("em", "em"))
  refused("given twice", memory_budget = 1e9, memory_limit = "1G")
  refused("must be named", NULL, NULL, NULL, 5)
  refused("how files are read", label = 2)
})

test_that("a model without components still works", {
  # The patients differ only in what a line cannot fit.
  values <- outer(rep(c(1, -1, -1, 1), 5), 1:6)
  fit <- quietly(spadec(values, coordinates = 1:20, basis_size = 2))
  expect_identical(fit$components, 0L)
  expect_identical(dim(thetas(spadec_features(fit, standard_errors = TRUE))), c(6L, 0L))
  expect_equal(unname(predict(fit)), matrix(0, 20, 6))
  expect_equal(predict(fit, values, coordinates = 1:20), predict(fit))
  expect_output(print(summary(fit)), "no spatial pattern")
  expect_error(plot(fit), "no components")
})

test_that("every setting of the library passes through, and the formal defaults are its own", {
  defaults <- quietly(spadec(plane$points))$settings
  listed <- spadec_settings()
  expect_named(defaults, listed$name[listed$group != "Resources"])
  formal <- intersect(names(formals(spadec)), names(defaults))
  expect_length(formal, 12)
  expect_identical(as.list(formals(spadec))[formal], defaults[formal])
  for (name in listed$name) {
    wrong <- setNames(list(c(0.5, NA, 2)), name)
    expect_error(do.call(spadec, c(cohort_csv, wrong)), paste0("`", name, "`"))
  }
  again <- quietly(do.call(spadec, c(list(images, masks, voxel), image_fit$settings)))
  expect_identical(again, image_fit)
  expect_identical(fit_plane(basis_size = "12", MemoryLimit = "8G"), plane_fit)
  expect_error(spadec_features(image_fit, cohort_csv, spacing = 2), "the model fixes it")
})
