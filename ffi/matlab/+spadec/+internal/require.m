function require(holds, varargin)
    % Raises spadec:invalidArgument, with a message as for SPRINTF, unless HOLDS.
    if ~holds
        error('spadec:invalidArgument', varargin{:});
    end
end
