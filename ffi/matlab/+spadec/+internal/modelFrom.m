function model = modelFrom(bytes)
    % Checks the saved form of a model and describes it.
    persistent isAtHome
    if isempty(isAtHome) && spadec.internal.isOctave()
        % PKG_ADD has done this, unless the package is used from the current folder.
        addpath(fullfile(fileparts(mfilename('fullpath')), 'octave'));
    end
    isAtHome = true;
    model = spadec.internal.call('describe', bytes);
    model.bytes = bytes;
end
