package main

import (
	"errors"
	"os"
	"path/filepath"

	"golang.org/x/sys/windows"

	"denrei/codecs/message"
)

// grantAccess lets the service read its program and settings, and write its log and data.
func (s service) grantAccess(program string) error {
	own, err := windows.StringToSid(serviceSID(s.name))
	if err != nil {
		return err
	}
	const read, write = windows.FILE_GENERIC_READ | windows.FILE_GENERIC_EXECUTE, windows.FILE_GENERIC_WRITE | windows.DELETE
	logs := filepath.Dir(s.log)
	return errors.Join(os.MkdirAll(logs, 0o700), os.MkdirAll(s.data, 0o700),
		allow(program, own, read), allow(filepath.Dir(s.settings), own, read), allow(logs, own, read|write), makePrivate(s.data, own))
}

func allow(path string, who *windows.SID, rights windows.ACCESS_MASK) error {
	descriptor, err := windows.GetNamedSecurityInfo(path, windows.SE_FILE_OBJECT, windows.DACL_SECURITY_INFORMATION)
	var list *windows.ACL
	if err == nil {
		list, _, err = descriptor.DACL()
	}
	if err == nil && list != nil { // with no list, everyone may already
		list, err = windows.ACLFromEntries([]windows.EXPLICIT_ACCESS{{
			AccessPermissions: rights, AccessMode: windows.GRANT_ACCESS, Inheritance: windows.SUB_CONTAINERS_AND_OBJECTS_INHERIT,
			Trustee: windows.TRUSTEE{TrusteeForm: windows.TRUSTEE_IS_SID, TrusteeValue: windows.TrusteeValueFromSID(who)},
		}}, list)
		if err == nil {
			err = windows.SetNamedSecurityInfo(path, windows.SE_FILE_OBJECT, windows.DACL_SECURITY_INFORMATION, nil, nil, list, nil)
		}
	}
	return aboutPermissions(path, err)
}

// makePrivate leaves a folder to the service, the system and administrators. A file's mode means nothing on Windows.
func makePrivate(folder string, own *windows.SID) error {
	descriptor, err := windows.SecurityDescriptorFromString("D:P(A;OICI;FA;;;SY)(A;OICI;FA;;;BA)(A;OICI;FA;;;" + own.String() + ")")
	var list *windows.ACL
	if err == nil {
		list, _, err = descriptor.DACL()
	}
	if err == nil {
		err = windows.SetNamedSecurityInfo(folder, windows.SE_FILE_OBJECT, windows.DACL_SECURITY_INFORMATION|windows.PROTECTED_DACL_SECURITY_INFORMATION, nil, nil, list, nil)
	}
	return aboutPermissions(folder, err)
}

func aboutPermissions(path string, err error) error {
	if err == nil {
		return nil
	}
	return message.Phrasef("%[1]s のアクセス権を設定できません", "cannot set the permissions of %[1]s (%[2]s)", path, err.Error())
}
