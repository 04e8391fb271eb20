function result = call(varargin)
    % Runs one command of the gateway, and raises its failure as an error.
    try
        [result, failure] = spadec.internal.gateway(varargin{:});
    catch problem
        if ~isfile(fullfile(fileparts(mfilename('fullpath')), ['gateway.', mexext()]))
            error('spadec:notBuilt', 'spadec is not compiled yet; run spadec.build');
        end
        if strncmp(problem.message, 'gateway: failed to allocate', 27)
            % Octave gives this error no identifier.
            error('spadec:outOfMemory', 'out of memory: %s', problem.message(10:end));
        end
        rethrow(problem);
    end
    if ~isempty(failure)
        spadec.internal.raise(failure, failure.patient);
    end
end
