function raise(problem, patient)
    % Raises PROBLEM, which has an identifier and a message, for the named patient.
    message = problem.message;
    if ~isempty(patient)
        message = ['patient ', patient, ': ', message];
    end
    error(struct('identifier', problem.identifier, 'message', message));
end
