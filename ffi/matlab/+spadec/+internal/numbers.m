function matrix = numbers(matrix, what)
    % A real matrix of any class as a dense matrix of doubles.
    usable = (isnumeric(matrix) || islogical(matrix)) && isreal(matrix) && ndims(matrix) == 2;
    spadec.internal.require(usable, '%s must be a matrix of real numbers', what);
    matrix = spadec.internal.dense(double(matrix));
end
