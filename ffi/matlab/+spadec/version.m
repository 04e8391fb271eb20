function text = version()
    % SPADEC.VERSION  The library's version, such as '1.2.3'.
    %
    %   See also spadec.build.

    text = spadec.internal.call('version');
end
