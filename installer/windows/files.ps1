# What install.ps1 and uninstall.ps1 both do to an installation's files.

function Get-InstalledFolder {
    $key = 'HKLM:\SOFTWARE\Microsoft\Windows\CurrentVersion\Uninstall\fmsql'
    if (Test-Path -LiteralPath $key) { (Get-ItemProperty -LiteralPath $key).InstallLocation }
}

# A program that is running, or a library that is loaded, cannot be opened for writing.
function Test-InUse([string] $Folder) {
    foreach ($name in 'node.exe', 'fmsql.dll', 'fmsql32.dll') {
        $file = Join-Path $Folder "build\Release\$name"
        if (-not (Test-Path -LiteralPath $file)) { continue }
        try {
            [IO.File]::Open($file, 'Open', 'ReadWrite', 'None').Close()
        } catch {
            Write-Warning 'fmsql is in use. Close Excel, Access, the console, fmsql serve and whatever else uses it.'
            return $true
        }
    }
    $false
}

function Remove-IfFileOrEmpty([string] $Path) {
    if (Test-Path -LiteralPath $Path -PathType Leaf) {
        Remove-Item -LiteralPath $Path -Force
    } elseif ((Test-Path -LiteralPath $Path) -and -not (Get-ChildItem -LiteralPath $Path -Force)) {
        Remove-Item -LiteralPath $Path -Force
    }
}

# files.txt lists what was installed, each folder after its files. Nothing else is deleted, so a database never is.
function Remove-ListedFiles([string] $Folder) {
    if (-not (Test-Path -LiteralPath (Join-Path $Folder 'dist\cli\windows-setup.js'))) { return }
    foreach ($name in @(Get-Content -LiteralPath (Join-Path $Folder 'files.txt')) + 'files.txt', 'uninstall.exe') {
        Remove-IfFileOrEmpty (Join-Path $Folder $name)
    }
}

function Invoke-Setup([string] $Folder, [string[]] $Arguments) {
    & (Join-Path $Folder 'build\Release\node.exe') (Join-Path $Folder 'dist\cli\windows-setup.js') @Arguments
}
