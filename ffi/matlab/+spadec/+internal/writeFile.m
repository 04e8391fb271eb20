function writeFile(file, bytes)
    % Replaces FILE only once the new contents are complete.
    [~, suffix] = fileparts(tempname());
    partial = [file, '.', suffix];
    [stream, reason] = fopen(partial, 'w');
    if stream >= 0
        reason = fill(stream, partial, bytes);
        if isempty(reason)
            reason = renameFile(partial, file);
        end
        if ~isempty(reason)
            removeFile(partial);
        end
    end
    if ~isempty(reason)
        error('spadec:file', 'cannot write %s: %s', file, reason);
    end
end

function reason = fill(stream, file, bytes)
    fwrite(stream, bytes, 'uint8');
    fclose(stream);
    % Neither FWRITE nor FCLOSE reliably reports a failed flush.
    reason = '';
    if ~isequal(spadec.internal.readFile(file), bytes(:))
        reason = 'only part of it was written; the disk may be full';
    end
end

function reason = renameFile(from, to)
    if spadec.internal.isOctave()
        % Octave's MOVEFILE passes the names to a shell.
        [~, reason] = rename(from, to);
    else
        [~, reason] = movefile(from, to);
    end
end

function removeFile(file)
    if spadec.internal.isOctave()
        % Octave's DELETE takes brackets in the name for a pattern.
        [~] = unlink(file);
    else
        delete(file);
    end
end
