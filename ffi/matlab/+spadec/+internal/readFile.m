function bytes = readFile(file)
    % A file's contents as a column of uint8.
    [stream, reason] = fopen(file, 'r');
    if stream < 0
        error('spadec:file', 'cannot read %s: %s', file, reason);
    end
    closer = onCleanup(@() fclose(stream));
    bytes = reshape(fread(stream, Inf, 'uint8=>uint8'), [], 1);
end
