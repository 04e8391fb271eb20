function tellProgress(callback, stage, fraction)
    % The interpreter sees Ctrl-C only between statements, and an anonymous function has none.
    pause(0);
    if ~isempty(callback)
        callback(stage, fraction);
    end
end
