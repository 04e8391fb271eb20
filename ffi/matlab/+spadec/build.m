function build(varargin)
    % SPADEC.BUILD  Compile the package.
    %
    %   spadec.build, in a checkout of spadec, compiles the library with cargo and
    %   links it into the package. It needs Rust and a C++ compiler, and honours
    %   CARGO_TARGET_DIR.
    %
    %   spadec.build('Prefix', P) uses the C library that CMake installed under P,
    %   and needs no Rust.
    %
    %   spadec.build(..., 'Destination', D) leaves the source as it is and installs
    %   the package as D/+spadec. Add D to the path. That folder needs neither the
    %   checkout nor P afterwards. It also gets a line in D/PKG_ADD, for Octave.
    %
    %   See also spadec.version, spadec.fit.

    options = spadec.internal.parseOptions(struct('Prefix', '', 'Destination', ''), varargin);
    spadec.internal.require(ischar(options.Prefix) && ischar(options.Destination), ...
                            'Prefix and Destination must be the names of folders');
    package = fileparts(mfilename('fullpath'));
    source = fullfile(fileparts(package), 'gateway', 'gateway.cpp');
    expect(isfile(source), '%s is missing; build from the folder ffi/matlab', source);
    if isempty(options.Prefix)
        root = fileparts(fileparts(fileparts(package)));
        library = compileLibrary(root);
    else
        root = spadec.internal.absolutePath(options.Prefix);
        library = installedLibrary(root);
    end
    if ~isempty(options.Destination)
        installed = fullfile(spadec.internal.absolutePath(options.Destination), '+spadec');
        copyFiles(package, '*.m', installed);
        copyFiles(fullfile(package, '+internal'), '*.m', fullfile(installed, '+internal'));
        installForOctave(package, installed);
        package = installed;
    end
    link(source, fullfile(root, 'include'), library, fullfile(package, '+internal'));
end

function expect(holds, varargin)
    if ~holds
        error('spadec:build', varargin{:});
    end
end

function library = compileLibrary(root)
    manifest = fullfile(root, 'ffi', 'Cargo.toml');
    expect(isfile(manifest), 'this is no checkout of spadec; give the ''Prefix'' of its C library');
    target = getenv('CARGO_TARGET_DIR');
    if isempty(target)
        target = fullfile(root, 'target');
    end
    target = spadec.internal.absolutePath(target);
    status = system(sprintf('cargo build --release --locked --manifest-path %s --target-dir %s', ...
                            quoted(manifest), quoted(target)));
    expect(status == 0, 'cargo failed; check that Rust is installed and on the PATH');
    library = staticLibrary({fullfile(target, 'release')}, 'spadec_ffi');
end

function library = installedLibrary(prefix)
    header = fullfile(prefix, 'include', 'spadec.h');
    expect(isfile(header), '%s is missing; is that where the C library was installed?', header);
    % Debian installs into a folder such as lib/x86_64-linux-gnu.
    multiarch = dir(fullfile(prefix, 'lib', '*-linux-*'));
    folders = [{'lib', 'lib64'}, strcat('lib/', {multiarch.name})];
    library = staticLibrary(fullfile(prefix, folders), 'spadec');
    % Linking would work without them, and the gateway would then fail to load.
    expect(~isempty(strfind(char(spadec.internal.readFile(library)'), 'spadec_job_open')), ...
           '%s has no file readers; install the default build of the C library', library);
end

function library = staticLibrary(folders, name)
    % CMake gives MSVC spadec_static.lib, beside spadec.lib, which only imports the DLL. Cargo's
    % own import library ends in .dll.lib.
    forMsvc = regexprep([name, '.lib'], '^spadec\.', 'spadec_static.');
    files = [fullfile(folders, ['lib', name, '.a']), fullfile(folders, forMsvc)];
    found = files(isfile(files));
    expect(~isempty(found), 'there is no static library %s or %s', files{1}, forMsvc);
    library = found{1};
end

function installForOctave(package, installed)
    % Octave's help and display need two methods, which PKG_ADD puts on the path.
    for type = {'@char', '@struct'}
        folder = fullfile('+internal', 'octave', type{1});
        copyFiles(fullfile(package, folder), '*.m', fullfile(installed, folder));
    end
    ours = spadec.internal.readFile(fullfile(fileparts(package), 'PKG_ADD'));
    file = fullfile(fileparts(installed), 'PKG_ADD');
    if ~isfile(file)
        spadec.internal.writeFile(file, ours);
    elseif isempty(strfind(fileread(file), char(ours')))
        spadec.internal.writeFile(file, [ours; spadec.internal.readFile(file)]);
    end
end

function copyFiles(from, pattern, to)
    [made, reason] = mkdir(to);
    expect(made, 'cannot create %s: %s', to, reason);
    for file = dir(fullfile(from, pattern))'
        copyOne(fullfile(from, file.name), fullfile(to, file.name));
    end
end

function copyOne(from, to)
    spadec.internal.writeFile(to, spadec.internal.readFile(from));
end

function link(source, headers, library, folder)
    if ispc()
        needs = {'-lws2_32', '-luserenv', '-lntdll', '-lbcrypt', '-ladvapi32', '-ldbghelp'};
    else
        needs = {'-lpthread', '-ldl', '-lm'};
    end
    % On macOS the DICOM reader's clock library links to CoreFoundation.
    if ismac() && spadec.internal.isOctave()
        needs{end + 1} = '-Wl,-framework,CoreFoundation';
    elseif ismac()
        needs{end + 1} = 'LDFLAGS=$LDFLAGS -framework CoreFoundation';
    end
    if spadec.internal.isOctave()
        linkInOctave(source, headers, library, needs, folder);
    else
        mex('-outdir', folder, '-output', 'gateway', source, ['-I', headers], library, needs{:});
    end
    rehash();
end

function linkInOctave(source, headers, library, flags, folder)
    % MKOCTFILE splits names at spaces, so it works on copies in a temporary folder.
    stage = tempname();
    remover = onCleanup(@() removeStage(stage));
    copyFiles(fileparts(source), '*pp', stage);
    copyFiles(headers, 'spadec.h', stage);
    copyOne(library, fullfile(stage, 'libspadec.a'));
    if isunix() && ~ismac()
        % Drops unused code, and exports none of the library's symbols into Octave.
        flags{end + 1} = '-Wl,--gc-sections,--exclude-libs,ALL,--strip-debug';
    end
    files = fullfile(stage, {'gateway.mex', 'gateway.cpp', 'libspadec.a'});
    [output, status] = mkoctfile('--mex', '-o', files{:}, flags{:});
    expect(status == 0, 'the gateway did not compile\n%s', output);
    copyOne(files{1}, fullfile(folder, 'gateway.mex'));
end

function removeStage(stage)
    delete(fullfile(stage, '*'));
    rmdir(stage);
end

function text = quoted(text)
    if ispc()
        text = ['"', text, '"'];
    else
        text = ['''', strrep(text, '''', '''\'''''), ''''];
    end
end
